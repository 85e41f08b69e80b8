// A folder with this file is a CSV data set of DbUnit's, which lists its tables.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { Failure } from '../base/errors.ts';
import { withoutCompression } from '../text/compression/index.ts';
import { detectEncoding } from '../text/detect.ts';

const LISTING = 'table-ordering.txt';

export const isDbUnitFolder = (folder: string): boolean => existsSync(join(folder, LISTING));

/** The files of the tables that a folder lists, if it does. */
export function listedIn(folder: string): string[] | undefined {
  if (!isDbUnitFolder(folder)) return undefined;
  const file = join(folder, LISTING);
  const bytes = readFileSync(file);
  const present = readdirSync(folder);
  const lines = new TextDecoder(detectEncoding(bytes) ?? 'utf-8').decode(bytes).split(/\r\n?|\n/);
  return lines.flatMap((text, index) => {
    const wanted = `${text.trim()}.csv`;
    if (wanted === '.csv') return [];
    const name = present.includes(wanted)
      ? wanted
      : present.find((other) => withoutCompression(other).toLowerCase() === wanted.toLowerCase());
    if (!name) throw new Failure(`There is no ${wanted} beside this file.`, { place: { file, line: index + 1 } });
    return [join(folder, name)];
  });
}

/** Without the CSV files that such a folder does not list, and without its subfolders, which are other data sets. */
export function withinListings(files: string[]): string[] {
  const folders = files.filter((file) => basename(file) === LISTING).map((file) => dirname(file));
  const outermost = folders.filter((folder) => !folders.some((other) => folder.startsWith(other + sep)));
  const listed = new Set(outermost.flatMap((folder) => listedIn(folder) ?? []));
  return files.filter((file) => {
    const folder = outermost.find((each) => file.startsWith(each + sep));
    return !folder || listed.has(file) || (dirname(file) === folder && !/\.csv$/i.test(withoutCompression(file)));
  });
}
