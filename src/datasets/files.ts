import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Failure } from '../base/errors.ts';
import { filesBelow, type Source } from '../base/files.ts';
import type { ReadingOptions } from '../base/spec.ts';
import type { Reporter } from '../base/task.ts';
import { isDumpFile, withoutMembers } from '../sql/dump-files.ts';
import { isSqlFile } from '../sql/script-file.ts';
import type { Part, ReadContext } from './part.ts';
import { listedIn, withinListings } from './table-ordering.ts';

type Reader = (file: string, context: ReadContext) => Promise<Part[]>;

const READERS: [RegExp, () => Promise<Reader>][] = [
  [/\.xml(\.(?:gz|xz|zst))?$/i, async () => (await import('./formats/read-xml.ts')).readXml],
  [/\.ya?ml(\.(?:gz|xz|zst))?$/i, async () => (await import('./formats/read-yaml.ts')).readYaml],
  [/\.(json|jsonl|ndjson)(\.(?:gz|xz|zst))?$/i, async () => (await import('./formats/read-json.ts')).readJson],
  [/\.(csv|tsv|tab)(\.(?:gz|xz|zst))?$/i, async () => (await import('./formats/read-csv.ts')).readCsv],
  [/(?<!(^|[/\\])~\$[^/\\]*)\.xls[xm]?$/i, async () => (await import('./formats/read-workbook.ts')).readWorkbook],
];
const ENDINGS = 'Fixture files end in .sql, .xml, .yml, .yaml, .json, .jsonl, .csv, .tsv, .xlsx or .xls.';
const COMPANION = /^(table-ordering\.txt|.*\.(dtd|xsd))$/i;
const HARMLESS = /^(~\$|readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|\.md$/i;

export const isDataSet = (file: string): boolean =>
  READERS.some(([ending]) => ending.test(file)) && basename(file) !== '@.done.json';

function isFixture(file: string): boolean {
  return isSqlFile(file) || isDataSet(file) || isDumpFile(file);
}

function unknownKind(file: string): Failure {
  return new Failure('This is not a kind of file that dbrig loads.', { place: { file }, hint: ENDINGS });
}

function filesFor({ path, isFolder }: Source, { conventions }: ReadingOptions): string[] {
  // To Database Rider, one CSV file stands for its folder.
  if (!isFolder) return (conventions === 'rider' && /\.csv$/i.test(path) && listedIn(dirname(path))) || [path];
  const files = withinListings(withoutMembers(filesBelow(path)));
  return conventions === 'testfixtures' ? files.filter((file) => dirname(file) === path) : files;
}

function fixturesOf(source: Source, reading: ReadingOptions, reporter: Reporter): string[] {
  return filesFor(source, reading).filter((file) => {
    if (isFixture(file)) return true;
    if (COMPANION.test(basename(file)) || HARMLESS.test(basename(file))) return false;
    if (!source.isFolder) throw unknownKind(file);
    reporter.warn(`This file is skipped. ${ENDINGS}`, { file });
    return false;
  });
}

/** The SQL files and data sets that sources stand for, in order and each once. */
export function fixtureFiles(sources: readonly Source[], reading: ReadingOptions, reporter: Reporter): string[] {
  return [...new Set(sources.flatMap((source) => fixturesOf(source, reading, reporter)))];
}

/** The files beside data sets that a reader may consult, whether or not the sources name them. */
export function companionsOf(files: string[]): string[] {
  const folders = new Set(files.filter(isDataSet).map((file) => dirname(file)));
  return [...folders].flatMap((folder) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.isDirectory() && COMPANION.test(entry.name))
      .map(({ name }) => join(folder, name))
      .sort(),
  );
}

/** As `fixtureFiles`, for a command that would otherwise succeed at doing nothing. */
export function requiredFiles(sources: readonly Source[], reading: ReadingOptions, reporter: Reporter): string[] {
  const files = fixtureFiles(sources, reading, reporter);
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
