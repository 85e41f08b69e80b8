import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Db } from 'mongodb';
import { Failure, UsageError } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { ExportOptions, Selection, Totals } from '../../datasets/data-sets.ts';
import { fileNameOf } from '../../datasets/part.ts';
import { isHistoryTable } from '../../migrations/history-tables.ts';
import { exactly, listCollections } from './collections.ts';
import { explained } from './commands.ts';
import { exactText } from './documents.ts';
import { documentsIn, type Fields, wrapperKey } from './extended-json.ts';
import { parseArgument } from './query.ts';

/** A collection's name, and the text of each of its documents. */
type Written = [name: string, documents: string[]];

interface Format {
  ending: string;
  document(fields: Fields): string;
  list(documents: string[], indent: string): string;
  mapping(collections: Written[]): string;
}

const json: Format = {
  ending: 'json',
  document: exactText,
  list: (documents, indent) =>
    documents.length === 0 ? '[]' : `[\n${documents.map((text) => `${indent}  ${text}`).join(',\n')}\n${indent}]`,
  mapping: (collections) =>
    `{\n${collections.map(([name, documents]) => `  ${exactText(name)}: ${json.list(documents, '  ')}`).join(',\n')}\n}`,
};

const yamlKey = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : exactText(name));

const yaml: Format = {
  ending: 'yml',
  document: (fields) => Array.from(fields, ([name, value]) => `${yamlKey(name)}: ${exactText(value)}`).join('\n'),
  list: (documents, indent) =>
    documents.map((text) => `${indent}- ${text.replaceAll('\n', `\n${indent}  `)}`).join('\n') || `${indent}[]`,
  mapping: (collections) =>
    collections.map(([name, documents]) => `${yamlKey(name)}:\n${yaml.list(documents, '  ')}`).join('\n') || '{}',
};

/** What Extended JSON would read back as something else. */
function unwritable(value: unknown): string | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'a date past the year 275760' : undefined;
  if (!(value instanceof Map || Array.isArray(value))) return undefined;
  const key = value instanceof Map && wrapperKey(value);
  return key ? `a field named ${key}` : [...value.values()].map(unwritable).find(Boolean);
}

function filterOf({ query }: Selection): Fields {
  if (query === undefined) return new Map();
  const tree = parseArgument(query, '{"status": "open"}');
  const [filter, other] = documentsIn(tree.documents, tree, 'filter');
  if (!filter || other) throw new UsageError('A query for MongoDB is one filter, such as {"status": "open"}.');
  return filter.fields;
}

async function documentsOf(db: Db, selection: Selection, format: Format): Promise<string[]> {
  const command = { find: selection.table, filter: filterOf(selection), sort: { _id: 1 } };
  const documents: string[] = [];
  try {
    for await (const fields of exactly(db.runCursorCommand(command, { raw: true }))) {
      const problem = unwritable(fields);
      if (problem) {
        const document = `The document ${exactText(fields.get('_id') ?? null)} of ${selection.table}`;
        throw new Failure(`${document} has ${problem}, so it would not load back.`);
      }
      documents.push(format.document(fields));
    }
  } catch (error) {
    throw explained(error, command, undefined);
  }
  return documents;
}

async function selected(db: Db, selections: Selection[]): Promise<Selection[]> {
  const existing = await listCollections(db);
  const unknown = selections.find(({ table }) => !existing.has(table))?.table;
  if (unknown !== undefined) {
    throw new Failure(`There is no collection "${unknown}".${didYouMean(unknown, existing.keys())}`);
  }
  if (selections.length > 0) return selections;
  const own = [...existing.values()].filter(({ name, type }) => type !== 'view' && !isHistoryTable(name));
  return own.map(({ name }) => ({ table: name }));
}

async function save(file: string, text: string): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, `${text}\n`);
}

export async function exportCollections(db: Db, options: ExportOptions): Promise<Totals> {
  const { destination } = options;
  const format = { json, yaml }[options.format as string];
  if (!format) throw new UsageError(`MongoDB's documents are exported as json or yaml, not as ${options.format}.`);
  const byName = new Map<string, string[]>();
  for (const selection of await selected(db, options.selections)) {
    const earlier = byName.get(selection.table) ?? [];
    byName.set(selection.table, [...new Set(earlier.concat(await documentsOf(db, selection, format)))]);
  }
  const collections = [...byName];
  if ('write' in destination) await destination.write(`${format.mapping(collections)}\n`);
  else if ('file' in destination) await save(destination.file, format.mapping(collections));
  else {
    for (const [name, documents] of collections) {
      // A number at the start of a file's name would be taken for its place in the order.
      const text = /^\d/.test(name) ? format.mapping([[name, documents]]) : format.list(documents, '');
      await save(join(destination.folder, `${fileNameOf(name)}.${format.ending}`), text);
    }
  }
  return { tables: collections.length, rows: collections.reduce((sum, [, documents]) => sum + documents.length, 0) };
}
