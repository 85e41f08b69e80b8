import { sqlWith } from '../../../base/programs.ts';
import { quoteName, quoteText } from '../../../sql/quoting/postgres.ts';
import type { Client } from '../connect.ts';
import listRelations from './relations.sql';
import { type Locator, protect, trackWrites } from './tracking.ts';

/** Names are quoted already. */
interface Relation {
  id: string;
  name: string;
  kind: 'r' | 'p' | 'm';
  populated: boolean;
  /** Then it needs no copy. */
  empty: boolean;
  /** The columns that take a value. */
  columns: string[];
  /** The positions of the generated columns among them, whose expressions may give other values by now. */
  stored: number[];
  /** The number of its checks, if one of them may refuse a seeded row. */
  checks: number;
  /** The positions of the columns whose NOT NULL is not validated. */
  nullable: number[];
  /** Its replica identity, if a publication would refuse a DELETE with that. */
  identity: string | null;
  locator: Locator | null;
  /** The primary key, if plain `=` compares it. */
  key: string[];
  /** Users' triggers and rules that fire even when the session is a replica. */
  hooks: { kind: 'TRIGGER' | 'RULE'; name: string; mode: 'ALWAYS' | 'REPLICA' }[];
}

const FIRST_WITH_GENERATED_COLUMNS = 120000;

/** Up to here a table is written anew, which is quick and keeps the order that its rows were seeded in. */
const SMALL_TABLE_BYTES = 64 * 1024;

export async function readRelations(client: Client, version: number): Promise<Relation[]> {
  const generated = version >= FIRST_WITH_GENERATED_COLUMNS ? 'a.attgenerated' : "''";
  const { rows } = await client.query(sqlWith(listRelations, { generated, small: SMALL_TABLE_BYTES }));
  return rows.map((row) => JSON.parse(row.relation));
}

const copyOf = ({ id }: Relation): string => `dbrig.rows_${id}`;

function insertSeeded(relation: Relation): string {
  const list = relation.columns.join(', ');
  const target = `${relation.name} ${list && `(${list})`}`;
  return `INSERT INTO ${target} OVERRIDING SYSTEM VALUE SELECT ${list} FROM ${copyOf(relation)} seeded`;
}

function restoreRows(relation: Relation): string[] {
  const { name, columns, key } = relation;
  if (relation.empty) return [`DELETE FROM ONLY ${name}`];
  if (key.length === 0) return [`DELETE FROM ONLY ${name}`, insertSeeded(relation)];
  const sameKey = key.map((column) => `present.${column} = seeded.${column}`).join(' AND ');
  const row = (alias: string): string => `ROW(${columns.map((column) => `${alias}.${column}`).join(', ')})`;
  // Rows are compared as bytes: `=` takes 1.0 for 1.00, and some types have none.
  return [
    `DELETE FROM ONLY ${name} present WHERE NOT EXISTS (
      SELECT FROM ${copyOf(relation)} seeded WHERE ${sameKey} AND record_image_eq(${row('present')}, ${row('seeded')}))`,
    `${insertSeeded(relation)} WHERE NOT EXISTS (SELECT FROM ONLY ${name} present WHERE ${sameKey})`,
  ];
}

/** `$1` holds the locator's values. */
function restoreLocated(relation: Relation, { name, type }: Locator): string[] {
  const located = `WHERE ${quoteName(name)} = ANY ($1::${type}[])`;
  return [
    `DELETE FROM ONLY ${relation.name} ${located}`,
    ...(relation.empty ? [] : [`${insertSeeded(relation)} ${located}`]),
  ];
}

/**
 * Pairs of statements that take one of the table's rules away and give it back. DDL could not put a generated column or a
 * check back as it was, so those change in the catalogue itself, unseen by any other transaction.
 */
function suspensions({ id, name, hooks, stored, checks, nullable, identity }: Relation): [string, string][] {
  const ofTable = (values: string): string => `UPDATE pg_class SET ${values} WHERE oid = ${id}`;
  const ofColumns = (values: string, positions: number[]): string =>
    `UPDATE pg_attribute SET ${values} WHERE attrelid = ${id} AND attnum IN (${positions})`;
  const pairs = hooks.map(({ kind, name: hook, mode }): [string, string] => [
    `ALTER TABLE ONLY ${name} DISABLE ${kind} ${quoteName(hook)}`,
    `ALTER TABLE ONLY ${name} ENABLE ${mode} ${kind} ${quoteName(hook)}`,
  ]);
  if (checks > 0) pairs.push([ofTable('relchecks = 0'), ofTable(`relchecks = ${checks}`)]);
  if (identity) pairs.push([ofTable("relreplident = 'f'"), ofTable(`relreplident = '${identity}'`)]);
  if (stored.length > 0) pairs.push([ofColumns("attgenerated = ''", stored), ofColumns("attgenerated = 's'", stored)]);
  if (nullable.length > 0)
    pairs.push([ofColumns('attnotnull = false', nullable), ofColumns('attnotnull = true', nullable)]);
  return pairs;
}

/**
 * REFRESH would not give the seeded rows if the view was stale then, as one that a migration creates before the
 * fixtures is. No statement writes to a materialized view, so it passes for a table while REFRESH's lock hides it.
 */
function restoreMaterializedView(relation: Relation): string[] {
  const empty = `REFRESH MATERIALIZED VIEW ${relation.name} WITH NO DATA`;
  if (!relation.populated) return [empty];
  const declare = (values: string): string => `UPDATE pg_class SET ${values} WHERE oid = ${relation.id}`;
  return [
    empty,
    declare("relkind = 'r', relhasrules = false, relispopulated = true"),
    ...(relation.empty ? [] : [insertSeeded(relation)]),
    declare("relkind = 'm', relhasrules = true"),
  ];
}

const RESTORERS = { r: restoreRows, m: restoreMaterializedView, p: (): string[] => [] };

/** Copies a relation's rows, tracks its writes, and stores the statements that put the rows back. */
export function keepRelation(relation: Relation): string {
  const { id, name, kind, columns, empty, locator } = relation;
  const pairs = kind === 'r' ? suspensions(relation) : [];
  const steps = [
    pairs.map(([off]) => off),
    RESTORERS[kind](relation),
    kind === 'r' && locator ? restoreLocated(relation, locator) : undefined,
    pairs.map(([, on]) => on).reverse(),
  ].map((list) => (list ? `ARRAY[${list.map(quoteText).join(', ')}]::text[]` : 'NULL'));
  const statements = [
    `INSERT INTO dbrig.relations VALUES (${id}, ${locator ? quoteText(locator.name) : 'NULL'}, ${steps})`,
  ];
  if (kind !== 'm') statements.push(...trackWrites(name, locator));
  if (!empty) {
    statements.push(`CREATE TABLE ${copyOf(relation)} AS SELECT ${columns.join(', ')} FROM ONLY ${name}`);
    if (locator) statements.push(`CREATE INDEX ON ${copyOf(relation)} (${quoteName(locator.name)})`);
    statements.push(protect(copyOf(relation)));
  }
  return statements.join(';\n');
}
