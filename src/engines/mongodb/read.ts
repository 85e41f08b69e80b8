import { basename } from 'node:path';
import { Failure, messageOf, type Place } from '../../base/errors.ts';
import type { Tree } from '../../datasets/formats/tree.ts';
import { type ReadContext, tableOfFile } from '../../datasets/part.ts';
import { quoted, type Value } from '../../datasets/value.ts';
import { readHead } from '../../text/read.ts';
import { isYamlFile, readTree } from '../document-files.ts';
import type { FileKind } from '../file-kinds.ts';
import { encode, sizeOf } from './documents.ts';
import { documentsIn, type Fields, wrapperKey } from './extended-json.ts';
import { shellValue } from './shell-values.ts';

export interface PlacedDocument {
  place: Place;
  fields: Fields;
}

/** The documents that one file gives one collection. */
export interface Part {
  /** Absent when the collection is named after the file. */
  collection?: string | undefined;
  place: Place;
  documents: PlacedDocument[];
}

export const DATA_FILES: FileKind = {
  ending: /\.(json|jsonl|ndjson|ejson|ya?ml)(\.(?:gz|xz|zst))?$/i,
  hint: 'MongoDB fixtures end in .json, .jsonl, .ndjson, .ejson, .yml or .yaml, with or without .gz.',
};

const LARGEST_DOCUMENT = 16 * 1024 * 1024;
const SHAPES =
  "A file holds a list of one collection's documents, or maps the names of collections to such lists. Put a single document in a list.";

const isDocument = (value: Value): boolean => value instanceof Map && wrapperKey(value) === undefined;

function checked({ place, fields }: PlacedDocument): PlacedDocument {
  try {
    if (sizeOf(fields) > LARGEST_DOCUMENT) throw new Error('it is larger than 16 MiB');
    encode(fields);
    return { place, fields };
  } catch (cause) {
    throw new Failure(`MongoDB cannot hold this document: ${messageOf(cause)}.`, { place, cause });
  }
}

function partOf(collection: string | undefined, content: Value[], place: Place, { lines }: Tree): Part {
  const found = content.flatMap((value) => documentsIn(value, { place, lines }, 'document'));
  return { collection, place, documents: found.map((item) => checked({ ...item, place: item.place ?? place })) };
}

/** A lone mapping is one document if it has an `_id`, or if nothing in it looks like the documents of a collection. */
function namesCollections(top: Map<string, Value>, file: string): boolean {
  const values = [...top.values()];
  if (top.has('_id') && !Array.isArray(top.get('_id'))) return false;
  if (values.some((value) => Array.isArray(value) && value.some(isDocument))) return true;
  if (values.every((value) => value === null || (Array.isArray(value) && value.length === 0))) return true;
  // Fixtures for SQL may label their rows in this way, and one document of labels would be a silent misreading.
  return isYamlFile(file) && values.every(isDocument);
}

/** Compass names an export `database.collection.json`, and starts it in a way of its own. */
async function compassName(file: string): Promise<string | undefined> {
  const name = /^[^.]+\.(.+)\.json$/.exec(basename(file))?.[1];
  return name && /^\[\{\r?\n {2}"/.test(await readHead(file)) ? name : undefined;
}

export async function readParts(file: string, context: ReadContext): Promise<Part[]> {
  const tree = await readTree(file, context, shellValue);
  const tops = tree.documents;
  const oneALine = /\.(jsonl|ndjson)(\.(?:gz|xz|zst))?$/i.test(file) || (tops.length > 1 && !isYamlFile(file));
  const named = tops.filter((top) => top instanceof Map).filter((top) => namesCollections(top, file));
  if (oneALine || named.length === 0 || named.length < tops.length)
    return [partOf(await compassName(file), tops, { file, line: 1 }, tree)];
  return named.flatMap((top) =>
    Array.from(top, ([collection, documents]) => {
      const place = { file, line: tree.keyLines.get(collection) };
      if (documents === null || Array.isArray(documents)) return partOf(collection, [documents ?? []], place, tree);
      throw new Failure(`Expected a list of the documents of ${quoted(collection)}.`, { place, hint: SHAPES });
    }),
  );
}

/** Reads files and puts their parts in order. */
export async function readAllParts(files: readonly string[], context: ReadContext): Promise<Part[]> {
  const parts: Part[][] = [];
  for (const file of files) parts.push(await readParts(file, context));
  return parts.flat();
}

/** The collection of a part. A number before a file's name only orders it, unless a collection has that whole name. */
export function collectionOf(part: Part, existing: ReadonlyMap<string, unknown>, context: ReadContext): string {
  const columnsOf = (name: string): string[] | undefined => (existing.has(name) ? [] : undefined);
  const name = part.collection ?? tableOfFile(part.place.file, { ...context, columnsOf });
  if (!/^$|^system\.|^\.|[$\0]/.test(name)) return name;
  throw new Failure(`${quoted(name)} cannot be the name of a collection.`, { place: part.place, hint: SHAPES });
}
