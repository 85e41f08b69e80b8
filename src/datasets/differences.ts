import { displayPath, formatPlace, type Place } from '../base/errors.ts';
import { count } from '../base/format.ts';
import type { NamedValues, TableChanges } from './diff.ts';
import { JSON_NUMBER } from './value.ts';

/** Column names with their values, each value as it is to be printed. */
export type ShownRow = [column: string, value: string][];

export interface ChangedRow {
  place: Place;
  /** What identifies the row. */
  key: ShownRow;
  columns: { name: string; expected: string; actual: string }[];
}

export interface TableDifference {
  table: string;
  file: string;
  expectedRows: number;
  actualRows: number;
  changed: ChangedRow[];
  /** Expected, but not in the table. */
  missing: { place: Place; row: ShownRow }[];
  /** In the table, but not expected. */
  unexpected: ShownRow[];
}

const MOST_ROWS = 20;
const MOST_CHARACTERS = 120;
const CONTEXT = 30;

function clip(text: string, from = 0): string {
  const end = from + MOST_CHARACTERS;
  return `${from > 0 ? '...' : ''}${text.slice(from, end)}${text.length > end ? '...' : ''}`;
}

function formatRow(row: ShownRow): string {
  return row.map(([column, value]) => `${column}=${clip(value)}`).join(', ');
}

/** Long values are shown from just before where they differ. */
function formatColumn(
  { name, expected, actual }: ChangedRow['columns'][number],
  [was, is] = ['expected', 'found'],
): string {
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const from = same > MOST_CHARACTERS - CONTEXT ? same - CONTEXT : 0;
  return `    ${name}: ${was} ${clip(expected, from)}, ${is} ${clip(actual, from)}`;
}

function section<T>(items: readonly T[], noun: string, format: (item: T) => string[]): string[] {
  const lines = items.slice(0, MOST_ROWS).flatMap(format);
  return items.length > MOST_ROWS ? [...lines, `  and ${count(items.length - MOST_ROWS, `more ${noun} row`)}`] : lines;
}

function formatTable(difference: TableDifference): string[] {
  const { table, file, expectedRows, actualRows } = difference;
  return [
    `${table} differs from ${displayPath(file)} (${count(expectedRows, 'row')} expected, ${actualRows} found)`,
    ...section(difference.changed, 'changed', ({ place, key, columns }) => [
      `  changed row ${formatRow(key)} (${formatPlace(place)})`,
      ...columns.map((column) => formatColumn(column)),
    ]),
    ...section(difference.missing, 'missing', ({ place, row }) => [
      `  missing row ${formatRow(row)} (${formatPlace(place)})`,
    ]),
    ...section(difference.unexpected, 'unexpected', (row) => [`  unexpected row ${formatRow(row)}`]),
  ];
}

/** The report that `dbrig verify` prints, without a final line break. */
export function formatDifferences(differences: readonly TableDifference[]): string {
  return differences.map((difference) => formatTable(difference).join('\n')).join('\n\n');
}

const show = (value: string | null): string =>
  value === null ? 'NULL' : JSON_NUMBER.test(value) ? value : JSON.stringify(value);
const formatValues = (row: NamedValues): string =>
  formatRow(Object.entries(row).map(([name, value]) => [name, show(value)]));

function formatChange({ table, state, addedColumns, removedColumns, added, changed, removed }: TableChanges): string[] {
  const verb = state === 'created' || state === 'dropped' ? `was ${state}` : 'differs from its seeded state';
  return [
    `${table} ${verb} (${added.length} added, ${changed.length} changed, ${removed.length} removed)`,
    ...addedColumns.map((name) => `  added column ${name}`),
    ...removedColumns.map((name) => `  removed column ${name}`),
    ...section(added, 'added', (row) => [`  added row ${formatValues(row)}`]),
    ...section(changed, 'changed', ({ key, columns }) => [
      `  changed row ${formatValues(key)}`,
      ...Object.entries(columns).map(([name, { seeded, now }]) =>
        formatColumn({ name, expected: show(seeded), actual: show(now) }, ['seeded', 'now']),
      ),
    ]),
    ...section(removed, 'removed', (row) => [`  removed row ${formatValues(row)}`]),
  ];
}

/** The report that `dbrig diff` prints, without a final line break. */
export function formatChanges(changes: readonly TableChanges[]): string {
  return changes.map((change) => formatChange(change).join('\n')).join('\n\n');
}
