import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { compareRows, type ExpectedRow } from '../compare.ts';
import type { Verdict, VerifyOptions } from '../data-sets.ts';
import { isDataSet } from '../files.ts';
import { tryJson } from '../formats/parse-json.ts';
import { looseName } from '../part.ts';
import { JSON_NUMBER, Literal, toJson, type Value } from '../value.ts';
import { plainNumber } from '../values/numbers.ts';
import { writeRows } from './batches.ts';
import { type BoundPart, type BoundRow, bindParts, readParts } from './bind.ts';
import { type Column, labelOf, type Table, tableNames } from './catalogue.ts';
import type { Selected, TableSession } from './session.ts';

const STAGE = {
  ...{ schema: '', name: 'dbrig_expected', sql: 'dbrig_expected', from: 'dbrig_expected', family: '' },
  ...{ isVisible: true, holdsData: false, rollsBack: true, keys: [] },
};

function sorted(value: Value): Value {
  if (value instanceof Literal) return new Literal(plainNumber(value.text));
  if (Array.isArray(value)) return value.map(sorted);
  if (!(value instanceof Map)) return value;
  return new Map([...value.keys()].sort().map((key) => [key, sorted(value.get(key) ?? null)]));
}

/** Text to print, which is the same for values that are equal. */
function shown({ kind, isArray }: Column, text: string | null | undefined): string {
  if (text === null || text === undefined) return 'NULL';
  if (isArray) return text;
  const json = kind === 'json' ? tryJson(text) : undefined;
  if (json !== undefined) return toJson(sorted(json));
  if (['integer', 'decimal', 'flag'].includes(kind) && JSON_NUMBER.test(text)) return plainNumber(text);
  return kind === 'boolean' ? text : JSON.stringify(text);
}

async function readRows(session: TableSession, columns: Column[], from: string): Promise<string[][]> {
  const list = columns.map((column) => session.textOf(column, column.sql)).join() || '1';
  const show = (row: Selected): string[] => columns.map((column, at) => shown(column, row[at]));
  const all: string[][] = [];
  for await (const rows of session.stream(`SELECT ${list} FROM ${from}`)) all.push(...rows.map(show));
  return all;
}

/** The rows pass through a temporary table of the same types, so that the server spells them as it does the real ones. */
async function expectedRows(session: TableSession, source: BoundPart, compared: Column[]): Promise<ExpectedRow[]> {
  const { part, columns } = source;
  const plain = { hasDefault: false, isSerial: false, isGenerated: false };
  const position: Column = { ...plain, name: '', sql: 'dbrig_row', kind: 'integer', type: 'integer' };
  const staged = [...columns.map((column) => ({ ...column, ...plain })), position];
  const stage: Table = { ...STAGE, columns: staged };
  const definitions = staged.map(({ sql, type }) => `${sql} ${type} NULL`);
  await session.query(`CREATE TEMPORARY TABLE ${stage.sql} (${definitions.join()})`);
  await session.shareWithUser?.(stage);
  const positions = compared.map((column) => columns.indexOf(column));
  const given: { line: number; has: boolean[]; patterns: ExpectedRow['patterns'] }[] = [];
  async function* numbered(): AsyncIterable<BoundRow[]> {
    for await (const rows of source.rows()) {
      for (const { line, cells, patterns } of rows) {
        const isNull = (at: number): boolean => part.omitsNulls === true && columns[at]?.hasDefault === false;
        given.push({
          line,
          has: positions.map((at) => cells[at] !== undefined || isNull(at)),
          patterns: patterns && positions.map((at) => patterns[at]),
        });
        cells.push(String(given.length));
      }
      yield rows;
    }
  }
  await writeRows(source, numbered(), (rows) => session.insert(stage, staged, rows));
  const stored = await readRows(session, columns, `${stage.sql} ORDER BY ${stage.sql}.${position.sql}`);
  await session.query(`DROP TABLE ${stage.sql}`);
  return given.map(({ line, has, patterns }, index) => ({
    patterns,
    place: { file: part.place.file, line },
    values: positions.map((at, column) =>
      patterns?.[column]
        ? `regex:${patterns[column].source.slice(11, -8)}`
        : has[column]
          ? stored[index]?.[at]
          : undefined,
    ),
  }));
}

function dataSetsAmong(files: string[], { reporter }: Task): string[] {
  const dataSets = files.filter(isDataSet);
  const message = 'An SQL file is no data set, so tables cannot be compared with it.';
  if (dataSets.length === 0) throw new Failure(message, { place: { file: files[0] ?? '' } });
  for (const file of files.filter((each) => !isDataSet(each))) reporter.warn(message, { file });
  return dataSets;
}

export async function verifyFiles(
  session: TableSession,
  files: string[],
  { reading, contains, ignoreColumns = [] }: VerifyOptions,
  task: Task,
): Promise<Verdict> {
  const ignores = (name: string): boolean => ignoreColumns.some((ignored) => looseName(ignored) === looseName(name));
  const binding = { reading, reporter: task.reporter, wanted: () => true, ignores, expected: true, now: new Date() };
  const names = tableNames(await session.catalogue());
  const parts = await readParts(dataSetsAmong(files, task), names, reading, task);
  if (parts.length === 0) throw new Failure('This data set names no table.', { place: { file: files[0] ?? '' } });
  const verdict: Verdict = { tables: 0, rows: 0, differences: [] };
  await session.query('BEGIN');
  for (const [table, sources] of bindParts(parts, names, binding)) {
    const given = table.columns.filter((column) => sources.some((source) => source.columns.includes(column)));
    const columns = given.length > 0 ? given : table.columns.filter(({ name }) => !ignores(name));
    let expected: ExpectedRow[] = [];
    for (const source of sources) expected = expected.concat(await expectedRows(session, source, columns));
    const actual = await readRows(session, columns, table.from);
    const key = table.keys.find((candidate) => candidate.every((column) => columns.includes(column))) ?? [];
    const rows = compareRows({
      columns: columns.map(({ name }) => name),
      key: key.map((column) => columns.indexOf(column)),
      expected,
      actual,
    });
    if (contains) rows.unexpected = [];
    verdict.tables++;
    verdict.rows += expected.length;
    if (Object.values(rows).every((list) => list.length === 0)) continue;
    const file = sources[0]?.part.place.file ?? '';
    const sizes = { expectedRows: expected.length, actualRows: actual.length };
    verdict.differences.push({ table: labelOf(table), file, ...sizes, ...rows });
  }
  return verdict;
}
