import { quoteName, quoteText } from '../../../sql/quoting/postgres.ts';
import type { Client } from '../connect.ts';
import { protect, trackWrites } from './tracking.ts';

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
  /** The primary key, if plain `=` compares it. */
  key: string[];
  /** Users' triggers and rules that fire even when the session is a replica. */
  hooks: { kind: 'TRIGGER' | 'RULE'; name: string; mode: 'ALWAYS' | 'REPLICA' }[];
}

const FIRST_WITH_GENERATED_COLUMNS = 120000;

/** Up to here a table is written anew, which is quick and keeps the order that its rows were seeded in. */
const SMALL_TABLE_BYTES = 64 * 1024;

/** An extension's access method may keep rows where their size does not show. */
const STORED_IN_HEAP = "(relam < 16384 OR relkind = 'p')";

export async function readRelations(client: Client, version: number): Promise<Relation[]> {
  const takesValue = version >= FIRST_WITH_GENERATED_COLUMNS ? "attgenerated = ''" : 'true';
  const { rows } = await client.query(`
    SELECT json_build_object(
      'id', c.oid, 'name', c.oid::regclass, 'kind', relkind, 'populated', relispopulated,
      'empty', NOT relispopulated OR (pg_relation_size(c.oid) = 0 AND ${STORED_IN_HEAP}),
      'columns', ARRAY(
        SELECT quote_ident(attname) FROM pg_attribute
        WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND ${takesValue} ORDER BY attnum),
      'key', coalesce((
        SELECT array_agg(quote_ident(attname))
        FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY (conkey)
        WHERE conrelid = c.oid AND contype = 'p' AND NOT condeferrable
          AND pg_relation_size(c.oid) > ${SMALL_TABLE_BYTES}
        HAVING bool_and(atttypid < 10000 AND ${takesValue})), '{}'),
      'hooks', ARRAY(
        SELECT json_build_object('kind', kind, 'name', name, 'mode', CASE mode WHEN 'A' THEN 'ALWAYS' ELSE 'REPLICA' END)
        FROM (
          SELECT 'TRIGGER', tgname, tgenabled FROM pg_trigger WHERE tgrelid = c.oid
          UNION ALL SELECT 'RULE', rulename, ev_enabled FROM pg_rewrite WHERE ev_class = c.oid
        ) AS hooks (kind, name, mode) WHERE mode IN ('A', 'R'))
    ) AS relation
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'm') AND nspname !~ '^pg_' AND nspname <> 'information_schema'`);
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

function restoreTable(relation: Relation): string[] {
  const alter = `ALTER TABLE ONLY ${relation.name}`;
  return [
    ...relation.hooks.map(({ kind, name }) => `${alter} DISABLE ${kind} ${quoteName(name)}`),
    ...restoreRows(relation),
    ...relation.hooks.map(({ kind, name, mode }) => `${alter} ENABLE ${mode} ${kind} ${quoteName(name)}`),
  ];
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

const RESTORERS = { r: restoreTable, m: restoreMaterializedView, p: (): string[] => [] };

export const LIST_RELATIONS = 'CREATE TABLE dbrig.relations (id oid PRIMARY KEY, steps text[] NOT NULL)';

/** Copies a relation's rows, tracks its writes, and stores the statements that put the rows back. */
export function keepRelation(relation: Relation): string {
  const { id, name, kind, columns, empty } = relation;
  const steps = RESTORERS[kind](relation).map(quoteText);
  const statements = [`INSERT INTO dbrig.relations VALUES (${id}, ARRAY[${steps.join(', ')}]::text[])`];
  if (kind !== 'm') statements.push(trackWrites(name));
  if (!empty) {
    statements.push(`CREATE TABLE ${copyOf(relation)} AS SELECT ${columns.join(', ')} FROM ONLY ${name}`);
    statements.push(protect(copyOf(relation)));
  }
  return statements.join(';\n');
}
