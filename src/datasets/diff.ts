/** Values as the server's text. */
export type Values = (string | null)[];
export type NamedValues = Record<string, string | null>;

export interface Shape {
  columns: string[];
  /** Empty where the table has no primary key. */
  key: string[];
}

/** One state of a database. */
export interface Side {
  tables: Map<string, Shape>;
  /** Is the same for two tables whose rows are, in these columns. */
  checksum(table: string, columns: string[]): Promise<string>;
  /** Each row starts with a hexadecimal digest of its `key` columns, and they come in its order. */
  rows(table: string, shape: Shape): AsyncIterable<Values>;
}

interface Difference<Rows, Changed> {
  table: string;
  /** What happened to the table itself. */
  state?: 'created' | 'dropped' | 'altered' | undefined;
  addedColumns: string[];
  removedColumns: string[];
  added: Rows;
  changed: Changed;
  removed: Rows;
}

export interface ChangedValues {
  key: NamedValues;
  columns: Record<string, { seeded: string | null; now: string | null }>;
}

export type TableChanges = Difference<NamedValues[], ChangedValues[]>;
export type TableCounts = Difference<number, number>;

type Pair = [seeded: Values | undefined, now: Values | undefined];

/** Merges two sorted streams. Without a key the digest covers the whole row, so equal rows pair off one by one. */
async function* pairs(seeded: AsyncIterable<Values>, now: AsyncIterable<Values>): AsyncIterable<Pair> {
  const [left, right] = [seeded[Symbol.asyncIterator](), now[Symbol.asyncIterator]()];
  let [a, b] = await Promise.all([left.next(), right.next()]);
  while (!a.done || !b.done) {
    const [old, present]: Pair = [a.value, b.value];
    const order =
      !old || !present ? (old ? -1 : 1) : old[0] === present[0] ? 0 : String(old[0]) < String(present[0]) ? -1 : 1;
    yield [order <= 0 ? old?.slice(1) : undefined, order >= 0 ? present?.slice(1) : undefined];
    if (order <= 0) a = await left.next();
    if (order >= 0) b = await right.next();
  }
}

async function* nothing(): AsyncIterable<Values> {}

/** The columns that both states of a table have, and the key if it is among them. */
function sharedShape(before: Shape | undefined, after: Shape | undefined): Shape {
  if (!before || !after) return before ?? after ?? { columns: [], key: [] };
  const columns = after.columns.filter((name) => before.columns.includes(name));
  return { columns, key: after.key.every((name) => columns.includes(name)) ? after.key : [] };
}

function byColumns(columns: string[]): (a: NamedValues, b: NamedValues) => number {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return (a, b) => columns.reduce((order, name) => order || compare(a[name] ?? '', b[name] ?? ''), 0);
}

function note(changes: TableChanges, { columns, key }: Shape, [old, present]: Pair): void {
  const named = (row: Values = [], names = columns): NamedValues =>
    Object.fromEntries(names.map((name) => [name, row[columns.indexOf(name)] ?? null]));
  if (!old) changes.added.push(named(present));
  else if (!present) changes.removed.push(named(old));
  else {
    const values = columns.flatMap((name, at) =>
      old[at] === present[at] ? [] : [[name, { seeded: old[at], now: present[at] }]],
    );
    changes.changed.push({ key: named(present, key), columns: Object.fromEntries(values) });
  }
}

async function compareTable(
  table: string,
  seeded: Side,
  now: Side,
  keepsRows: boolean,
): Promise<[TableChanges, TableCounts]> {
  const [before, after] = [seeded.tables.get(table), now.tables.get(table)];
  const { columns, key } = sharedShape(before, after);
  const others = (shape: Shape | undefined): string[] => shape?.columns.filter((name) => !columns.includes(name)) ?? [];
  const [addedColumns, removedColumns] = [others(after), others(before)];
  const altered = addedColumns.length + removedColumns.length > 0 ? 'altered' : undefined;
  const head = {
    table,
    state: before ? (after ? altered : 'dropped') : 'created',
    addedColumns,
    removedColumns,
  } as const;
  const changes: TableChanges = { ...head, added: [], changed: [], removed: [] };
  const counts: TableCounts = { ...head, added: 0, changed: 0, removed: 0 };
  const sums = before && after && (await Promise.all([seeded, now].map((side) => side.checksum(table, columns))));
  if (sums && sums[0] === sums[1]) return [changes, counts];

  const shape = { columns, key: key.length > 0 ? key : columns };
  const rowsOf = (side: Side): AsyncIterable<Values> => (side.tables.has(table) ? side.rows(table, shape) : nothing());
  for await (const [old, present] of pairs(rowsOf(seeded), rowsOf(now))) {
    if (present && old?.every((value, at) => value === present[at])) continue;
    counts[old ? (present ? 'changed' : 'removed') : 'added']++;
    if (keepsRows) note(changes, shape, [old, present]);
  }
  const order = byColumns(shape.key);
  changes.added.sort(order);
  changes.removed.sort(order);
  changes.changed.sort((a, b) => order(a.key, b.key));
  return [changes, counts];
}

/** The tables that differ, by name. */
export async function compareSides(
  seeded: Side,
  now: Side,
  keepsRows: boolean,
): Promise<[TableChanges, TableCounts][]> {
  const found: [TableChanges, TableCounts][] = [];
  for (const table of [...new Set([...seeded.tables.keys(), ...now.tables.keys()])].sort()) {
    const [changes, counts] = await compareTable(table, seeded, now, keepsRows);
    if (counts.state || counts.added + counts.changed + counts.removed > 0) found.push([changes, counts]);
  }
  return found;
}
