import { Failure, type Place } from '../base/errors.ts';

/** docs/fixtures.md states these. Sizes are in millions of characters. */
export const LIMITS = {
  /** YAML, JSON and workbooks are held whole. A workbook's size is that of its parts, unpacked. */
  workbookSize: 64,
  yamlSize: 16,
  jsonSize: 64,
  /** One row of CSV or XML, which are streamed. */
  rowSize: 64,
  depth: 200,
  /** What the aliases of one YAML file may stand for, each value counting as at least ten characters. */
  aliasSize: 100,
  /** The most that any of the servers allows a table. */
  columns: 4096,
} as const;

export function checkSize(length: number, limit: number, what: string, place: Place, hint: string): void {
  if (length > limit * 1e6) throw new Failure(`${what} is larger than the limit of ${limit} MB.`, { place, hint });
}

export function tooDeep(place: Place): Failure {
  return new Failure(`Values are nested deeper than the limit of ${LIMITS.depth} levels.`, { place });
}
