import type { Place } from '../base/errors.ts';
import type { ChangedRow, ShownRow, TableDifference } from './differences.ts';

/** Values are text that is the same whenever they are equal. An undefined one is not compared. */
export interface ExpectedRow {
  place: Place;
  values: (string | undefined)[];
  /** Where a value only describes a pattern that the actual one must fit. */
  patterns?: (RegExp | undefined)[] | undefined;
}

export interface Comparison {
  columns: string[];
  /** The positions of the columns that identify a row, if any do. */
  key: number[];
  expected: ExpectedRow[];
  actual: string[][];
}

/** The actual rows that a group of equal expected rows could be. */
interface Pool {
  rows: number[];
  /** How many of `rows`, from the start, are known to be taken. */
  taken: number;
}

const MOST_PAIRS_TRIED = 1_000_000;

const given = ({ values }: ExpectedRow): number[] => values.flatMap((value, at) => (value === undefined ? [] : [at]));
const project = (values: readonly (string | undefined)[], positions: readonly number[]): string =>
  JSON.stringify(positions.map((at) => values[at]));

function fits({ values, patterns }: ExpectedRow, at: number, actual = ''): boolean {
  const pattern = patterns?.[at];
  if (!pattern) return values[at] === actual;
  return actual !== 'NULL' && pattern.test(actual.startsWith('"') ? JSON.parse(actual) : actual);
}

/** For each expected row, the actual rows that equal it on the columns it gives. */
function candidatePools({ expected, actual }: Comparison): Pool[] {
  const shapes = new Map<string, { positions: number[]; pools: Map<string, Pool> }>();
  const result = expected.map((row) => {
    const positions = given(row);
    if (row.patterns)
      return {
        rows: [...actual.keys()].filter((index) => positions.every((at) => fits(row, at, actual[index]?.[at]))),
        taken: 0,
      };
    const shape = shapes.get(positions.join()) ?? { positions, pools: new Map<string, Pool>() };
    shapes.set(positions.join(), shape);
    const text = project(row.values, positions);
    const pool = shape.pools.get(text) ?? { rows: [], taken: 0 };
    shape.pools.set(text, pool);
    return pool;
  });
  for (const { positions, pools } of shapes.values()) {
    for (const [index, row] of actual.entries()) pools.get(project(row, positions))?.rows.push(index);
  }
  return result;
}

/**
 * Finds `start` an actual row, moving earlier matches where that frees one: a row that gives few columns may have
 * taken the only one that fits a row that gives more. Pools that lead nowhere stay in `tried`.
 */
function claim(start: Pool, owners: Map<number, Pool>, tried: Set<Pool>): boolean {
  if (tried.has(start)) return false;
  const reached = new Map<Pool, { from: Pool; row: number } | undefined>([[start, undefined]]);
  for (const pool of reached.keys()) {
    while (owners.has(pool.rows[pool.taken] ?? -1)) pool.taken++;
    const free = pool.rows[pool.taken];
    if (free !== undefined) {
      owners.set(free, pool);
      for (let step = reached.get(pool); step; step = reached.get(step.from)) owners.set(step.row, step.from);
      return true;
    }
    for (const row of pool.rows) {
      const owner = owners.get(row);
      if (owner && !reached.has(owner) && !tried.has(owner)) reached.set(owner, { from: pool, row });
    }
  }
  for (const pool of reached.keys()) tried.add(pool);
  return false;
}

/** The leftover row that agrees with `row` on the most columns, and on at least half. */
function closest(row: ExpectedRow, leftovers: Set<string[]>): string[] | undefined {
  const positions = given(row);
  let best: string[] | undefined;
  let most = Math.ceil(positions.length / 2) - 1;
  for (const other of leftovers) {
    const same = positions.filter((at) => fits(row, at, other[at])).length;
    if (same > most) [best, most] = [other, same];
  }
  return best;
}

/** Compares rows in any order. Those left over are paired, by key or else by likeness, to show what changed. */
export function compareRows(comparison: Comparison): Pick<TableDifference, 'changed' | 'missing' | 'unexpected'> {
  const { columns, key, expected, actual } = comparison;
  const owners = new Map<number, Pool>();
  const tried = new Set<Pool>();
  const found = candidatePools(comparison).map((pool) => claim(pool, owners, tried));
  const unmatched = expected.filter((_, index) => !found[index]);
  const leftovers = new Set(actual.filter((_, index) => !owners.has(index)));
  const byKey = new Map(Array.from(leftovers, (row) => [project(row, key), row]));
  const canSearch = unmatched.length * leftovers.size <= MOST_PAIRS_TRIED;
  const show = (values: ExpectedRow['values'], positions: number[]): ShownRow =>
    positions.map((at) => [columns[at] ?? '', values[at] ?? '']);
  const changed: ChangedRow[] = [];
  const missing: TableDifference['missing'] = [];
  for (const row of unmatched) {
    const positions = given(row);
    const hasKey = key.length > 0 && key.every((at) => positions.includes(at) && !row.patterns?.[at]);
    const other = hasKey ? byKey.get(project(row.values, key)) : canSearch && closest(row, leftovers);
    if (!other || !leftovers.delete(other)) {
      missing.push({ place: row.place, row: show(row.values, positions) });
      continue;
    }
    const differs = (at: number): boolean => !fits(row, at, other[at]);
    changed.push({
      place: row.place,
      key: show(other, hasKey ? key : positions.filter((at) => !differs(at))),
      columns: positions
        .filter(differs)
        .map((at) => ({ name: columns[at] ?? '', expected: row.values[at] ?? '', actual: other[at] ?? '' })),
    });
  }
  return { changed, missing, unexpected: Array.from(leftovers, (row) => show(row, [...columns.keys()])) };
}
