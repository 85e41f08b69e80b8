import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Failure } from '../base/errors.ts';
import { filesBelow, type Source } from '../base/files.ts';
import type { Reporter } from '../base/task.ts';
import { isSqlFile } from '../sql/script-file.ts';
import type { Part, ReadContext } from './part.ts';

type Reader = (file: string, context: ReadContext) => Promise<Part[]>;

const READERS: [RegExp, () => Promise<Reader>][] = [
  [/\.xml(\.gz)?$/i, async () => (await import('./formats/read-xml.ts')).readXml],
  [/\.ya?ml(\.gz)?$/i, async () => (await import('./formats/read-yaml.ts')).readYaml],
  [/\.(json|jsonl|ndjson)(\.gz)?$/i, async () => (await import('./formats/read-json.ts')).readJson],
  [/\.(csv|tsv|tab)(\.gz)?$/i, async () => (await import('./formats/read-csv.ts')).readCsv],
];
const ENDINGS = 'Fixture files end in .sql, .xml, .yml, .yaml, .json, .jsonl, .csv or .tsv, with or without .gz.';
const COMPANION = /^(table-ordering\.txt|.*\.(dtd|xsd))$/i;
const HARMLESS = /^(readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|\.md$/i;

function isFixture(file: string): boolean {
  return isSqlFile(file) || READERS.some(([ending]) => ending.test(file));
}

function unknownKind(file: string): Failure {
  return new Failure('This is not a kind of file that dbrig loads.', { place: { file }, hint: ENDINGS });
}

function fixturesOf(source: Source, reporter: Reporter): string[] {
  return (source.isFolder ? filesBelow(source.path) : [source.path]).filter((file) => {
    if (isFixture(file)) return true;
    if (COMPANION.test(basename(file)) || HARMLESS.test(basename(file))) return false;
    if (!source.isFolder) throw unknownKind(file);
    reporter.warn(`This file is skipped. ${ENDINGS}`, { file });
    return false;
  });
}

/** The SQL files and data sets that sources stand for, in order and each once. */
export function fixtureFiles(sources: readonly Source[], reporter: Reporter): string[] {
  return [...new Set(sources.flatMap((source) => fixturesOf(source, reporter)))];
}

/** The files beside data sets that a reader may consult, whether or not the sources name them. */
export function companionsOf(files: string[]): string[] {
  const folders = new Set(files.filter((file) => !isSqlFile(file)).map((file) => dirname(file)));
  return [...folders].flatMap((folder) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.isDirectory() && COMPANION.test(entry.name))
      .map(({ name }) => join(folder, name))
      .sort(),
  );
}

/** As `fixtureFiles`, for a command that would otherwise succeed at doing nothing. */
export function requiredFiles(sources: readonly Source[], reporter: Reporter): string[] {
  const files = fixtureFiles(sources, reporter);
  if (files.length > 0) return files;
  throw new Failure('There is no fixture file here.', { place: { file: sources[0]?.path ?? '.' }, hint: ENDINGS });
}

/** The tables of one data set file, in the file's order. */
export async function readDataSet(file: string, context: ReadContext): Promise<Part[]> {
  context.signal.throwIfAborted();
  const load = READERS.find(([ending]) => ending.test(file))?.[1];
  if (!load) throw unknownKind(file);
  return (await load())(file, context);
}
