import driver from 'cassandra-driver';
import { Failure } from '../../../base/errors.ts';
import { type Column, fullName, hasCounters, isKey, type Table } from '../catalogue.ts';
import { concurrently, type Session } from '../connect.ts';
import { quoteName } from '../cql.ts';

/** One statement that gives a row, or a partition, some of its cells. Values are the server's bytes in base64. */
export interface Write {
  /** An INSERT also makes the row exist without cells. */
  verb: 'INSERT' | 'UPDATE';
  values: Record<string, string>;
  time?: string;
  ttl?: number;
}

type Bytes = Buffer | null | undefined;

const isMultiCell = ({ type }: Column): boolean =>
  /^(list|set|map)</.test(type) || !(type.includes('<') || type in driver.types.dataTypes);
const namesOf = (columns: Column[]): string[] => columns.map(({ name }) => quoteName(name));

/** The times or lives of a column's cells. That of a collection or user type is a list, with nulls. */
function numbersIn(bytes: Bytes, width: 4 | 8, isList: boolean): bigint[] {
  const read = (at: number): bigint =>
    width === 8 ? (bytes as Buffer).readBigInt64BE(at) : BigInt((bytes as Buffer).readInt32BE(at));
  if (!bytes?.length) return [];
  if (!isList) return [read(0)];
  const numbers: bigint[] = [];
  for (let at = 4; at < bytes.length; at += 4 + Math.max(bytes.readInt32BE(at), 0)) {
    numbers.push(bytes.readInt32BE(at) > 0 ? read(at + 4) : 0n);
  }
  return numbers;
}

const highest = (numbers: bigint[]): bigint | undefined =>
  numbers.reduce<bigint | undefined>((a, b) => (a !== undefined && a > b ? a : b), undefined);

function stampOf(column: Column, time: Bytes, life: Bytes, table: Table): Pick<Write, 'time' | 'ttl'> {
  const isList = isMultiCell(column);
  const times = numbersIn(time, 8, isList);
  // A field that is null has neither.
  const lives = numbersIn(life, 4, isList).filter((_, at) => times[at] !== 0n);
  const ttl = highest(lives) ?? 0n;
  // Cells that got one life a moment apart differ by that moment.
  if (lives.some((other) => other !== ttl && (other === 0n || ttl - other > 60n))) {
    throw new Failure(`the elements of a value of ${table.name}.${column.name} have different TTLs.`);
  }
  return { time: highest(times)?.toString(), ttl: Number(ttl) };
}

/** Reads a table as the writes that make it again, with each cell's time and what is left of its life. */
export async function writesOf(session: Session, table: Table, timesCollections: boolean): Promise<Write[]> {
  const { columns } = table;
  const isTimed = (column: Column): boolean =>
    !isKey(column) && !hasCounters(table) && (timesCollections || !(isMultiCell(column) || column.type.includes('<')));
  const timed = columns.filter(isTimed);
  const selectors = [...namesOf(columns), ...namesOf(timed).flatMap((name) => [`WRITETIME(${name})`, `TTL(${name})`])];
  const rows = await session.bytes(
    `SELECT ${selectors.map((selector, at) => `${selector} AS c${at}`)} FROM ${fullName(table)}`,
  );
  const partitions = new Set<string>();

  function writesFor(row: Bytes[], kind: Column['kind'], keys: Write['values']): Write[] {
    const groups = new Map<string, Write>();
    for (const [at, column] of columns.entries()) {
      const value = row[at];
      if (column.kind !== kind || !value) continue;
      const from = columns.length + 2 * timed.indexOf(column);
      const stamp = isTimed(column) ? stampOf(column, row[from], row[from + 1], table) : {};
      const group = groups.get(JSON.stringify(stamp)) ?? { verb: 'UPDATE', values: { ...keys }, ...stamp };
      group.values[column.name] = value.toString('base64');
      groups.set(JSON.stringify(stamp), group);
    }
    return [...groups.values()].sort((a, b) => Number(BigInt(a.time ?? 0) - BigInt(b.time ?? 0)));
  }

  return rows.flatMap((row) => {
    const keysOf = (wanted: (column: Column) => boolean): Write['values'] =>
      Object.fromEntries(
        columns.flatMap((column, at) => (wanted(column) && row[at] ? [[column.name, row[at].toString('base64')]] : [])),
      );
    const [partition, keys] = [keysOf(({ kind }) => kind === 'partition_key'), keysOf(isKey)];
    const statics = partitions.has(JSON.stringify(partition)) ? [] : writesFor(row, 'static', partition);
    partitions.add(JSON.stringify(partition));
    // A partition that has only static cells shows as a row without its clustering columns.
    if (Object.keys(keys).length < columns.filter(isKey).length) return statics;
    const [first = { values: keys }, ...later] = writesFor(row, 'regular', keys);
    return [...statics, { ...first, verb: hasCounters(table) ? 'UPDATE' : 'INSERT' } as Write, ...later];
  });
}

export function bound(columns: Column[], { values }: Write): Buffer[] {
  return columns.map(({ name }) => Buffer.from(values[name] ?? '', 'base64'));
}

export const conditionsOn = (keys: Column[]): string =>
  namesOf(keys)
    .map((name) => `${name} = ?`)
    .join(' AND ');

export async function writeAll({ run }: Session, table: Table, writes: Write[]): Promise<void> {
  const counts = hasCounters(table);
  await concurrently(writes, (write) => {
    const given = table.columns.filter(({ name }) => Object.hasOwn(write.values, name));
    const [keys, cells] = [given.filter(isKey), given.filter((column) => !isKey(column))];
    const using = counts ? '' : 'USING TIMESTAMP ? AND TTL ?';
    const stamp = counts ? [] : [write.time && driver.types.Long.fromString(write.time), write.ttl];
    if (write.verb === 'INSERT') {
      return run(`INSERT INTO ${fullName(table)} (${namesOf(given)}) VALUES (${given.map(() => '?')}) ${using}`, [
        ...bound(given, write),
        ...stamp,
      ]);
    }
    const changes = namesOf(cells).map((name) => (counts ? `${name} = ${name} + ?` : `${name} = ?`));
    return run(`UPDATE ${fullName(table)} ${using} SET ${changes} WHERE ${conditionsOn(keys)}`, [
      ...stamp,
      ...bound([...cells, ...keys], write),
    ]);
  });
}
