import {
  bareKey,
  type Catalogue,
  type Column,
  columnsNamed,
  type ForeignKey,
  type Table,
  usualSequenceNames,
} from '../../../datasets/tables/catalogue.ts';
import type { Kind } from '../../../datasets/values/convert.ts';
import { isHistoryTable } from '../../../migrations/history-tables.ts';
import { quoteName } from '../../../sql/quoting/postgres.ts';
import type { Client } from '../connect.ts';

export interface PostgresTable extends Table {
  /** COPY ignores rules, and most views refuse it. */
  takesCopy: boolean;
  /** Absent for a table that dbrig made itself. Before version 10 there are no identity columns, and no pg_sequence. */
  isOld?: boolean;
  /** The user may write any row, so defaults and triggers can see the user's name. */
  isOpenToUser: boolean;
  sequences: { column: Column; sql: string }[];
}

const KINDS: Record<string, Kind> = {
  ...Object.fromEntries(['int2', 'int4', 'int8'].map((name) => [name, 'integer'])),
  ...Object.fromEntries(['numeric', 'float4', 'float8', 'money'].map((name) => [name, 'decimal'])),
  ...Object.fromEntries(['bit', 'varbit', 'xml', 'char', 'tsvector', 'tsquery'].map((name) => [name, 'text'])),
  ...{ bool: 'boolean', bytea: 'binary', json: 'json', jsonb: 'json', hstore: 'pairs', ltree: 'text' },
  ...{ date: 'date', time: 'time', timetz: 'time', timestamp: 'timestamp', timestamptz: 'timestamp' },
};

const namesOf = (relation: string, numbers: string): string => `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS listed (number, place)
  JOIN pg_attribute ON attrelid = ${relation} AND attnum = listed.number ORDER BY place)`;

/** Each table with the top of its tree of partitions or heirs. */
export const FAMILIES = `families (id, family) AS (
  SELECT oid, oid FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND NOT EXISTS (SELECT FROM pg_inherits WHERE inhrelid = pg_class.oid)
  UNION SELECT inhrelid, family FROM pg_inherits JOIN families ON inhparent = id WHERE inhseqno = 1)`;

const AGE = `SELECT current_setting('server_version_num')::int < 100000 AS "isOld"`;

const SEQUENCES = `
  SELECT nspname AS schema, relname AS name FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind = 'S'`;

const TABLES = `
  WITH RECURSIVE ${FAMILIES}
  SELECT c.oid::text AS id, family::text, nspname AS schema, relname AS name, relkind AS kind,
    pg_table_is_visible(c.oid) AS visible, relkind IN ('r', 'p') AND NOT relhasrules AS copies,
    relkind IN ('r', 'p') AND NOT relispartition AND NOT EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS own,
    pg_has_role($1, relowner, 'USAGE') AND NOT relforcerowsecurity AS open,
    (SELECT json_agg(${namesOf('indrelid', '(indkey::int2[])[:array_length(indclass::oid[], 1) - 1]')}
        ORDER BY NOT indisprimary, indexrelid)
      FROM pg_index WHERE indrelid = c.oid AND indisunique AND indpred IS NULL AND indexprs IS NULL) AS keys
  FROM pg_class c JOIN families ON id = c.oid JOIN pg_namespace n ON n.oid = relnamespace
  WHERE nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig') ORDER BY nspname, relname`;

/** Older servers lack attgenerated, so it is read from the row as JSON. */
const COLUMNS = `
  WITH RECURSIVE bases (id, base, modifier) AS (
    SELECT oid, typbasetype, typtypmod FROM pg_type WHERE typtype = 'd'
    UNION SELECT id, typbasetype, typtypmod FROM bases JOIN pg_type ON oid = base WHERE typtype = 'd'
  ), domains AS (SELECT bases.* FROM bases JOIN pg_type ON oid = base WHERE typtype <> 'd')
  SELECT attrelid::text AS owner, attname AS name, format_type(t.oid, coalesce(d.modifier, atttypmod)) AS type,
    e.typname AS base, e.typcategory AS category, e.oid <> t.oid AS array,
    atthasdef OR attidentity <> '' OR declared.typdefault IS NOT NULL AS default,
    CASE WHEN atthasdef THEN to_jsonb(a) ->> 'attgenerated' <> '' END AS generated,
    CASE WHEN attidentity <> '' THEN pg_get_serial_sequence(attrelid::regclass::text, attname)
      WHEN atthasdef THEN (
        SELECT refobjid::regclass::text FROM pg_attrdef f
        JOIN pg_depend ON classid = 'pg_attrdef'::regclass AND objid = f.oid AND refclassid = 'pg_class'::regclass
        JOIN pg_class s ON s.oid = refobjid AND s.relkind = 'S'
        WHERE adrelid = attrelid AND adnum = attnum AND pg_get_expr(adbin, adrelid) ~ '^nextval\\([^+*]*\\)$' LIMIT 1)
    END AS sequence
  FROM pg_attribute a JOIN pg_type declared ON declared.oid = atttypid
  LEFT JOIN domains d ON d.id = atttypid JOIN pg_type t ON t.oid = coalesce(d.base, atttypid)
  LEFT JOIN domains ed ON ed.id = t.typelem
  JOIN pg_type e ON e.oid = CASE WHEN t.typname ~ '^_' AND t.typcategory = 'A' THEN coalesce(ed.base, t.typelem) ELSE t.oid END
  WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY attrelid, attnum`;

const FOREIGN_KEYS = `
  SELECT conname AS name, conrelid::text AS child, confrelid::text AS parent, confdeltype AS rule,
    confmatchtype = 'f' AS full, convalidated AS validated,
    ${namesOf('conrelid', 'conkey')} AS columns, ${namesOf('confrelid', 'confkey')} AS referenced
  FROM pg_constraint c WHERE contype = 'f' AND coalesce(to_jsonb(c) ->> 'conparentid', '0') = '0'
    AND coalesce(to_jsonb(c) ->> 'conenforced', 'true') = 'true' ORDER BY oid`;

type Texts<K extends string> = Record<K, string>;
type Flags<K extends string> = Record<K, boolean>;
type TableRow = Texts<'id' | 'family' | 'schema' | 'name' | 'kind'> &
  Flags<'visible' | 'copies' | 'own' | 'open'> & { keys: string[][] | null };
type ColumnRow = Texts<'owner' | 'name' | 'type' | 'base' | 'category'> &
  Flags<'array' | 'default' | 'generated'> & { sequence: string | null };
type KeyRow = Texts<'name' | 'child' | 'parent' | 'rule'> &
  Flags<'full' | 'validated'> & { columns: string[]; referenced: string[] };

async function select<Row>(client: Client, sql: string, values: unknown[] = []): Promise<Row[]> {
  const { rows } = await client.query(`SELECT coalesce(json_agg(found), '[]') AS json FROM (${sql}) found`, values);
  return JSON.parse(rows[0].json);
}

function toColumn(row: ColumnRow): Column {
  return {
    name: row.name,
    sql: quoteName(row.name),
    type: row.type,
    kind: (Object.hasOwn(KINDS, row.base) && KINDS[row.base]) || ('SE'.includes(row.category) ? 'text' : 'other'),
    isArray: row.array,
    hasDefault: row.default,
    isSerial: row.sequence !== null,
    isGenerated: row.generated === true,
  };
}

const inSchema = (schema: string, name: string): string => `${quoteName(schema)}.${quoteName(name)}`;

function toTable(row: TableRow, columnRows: ColumnRow[], allSequences: Set<string>): PostgresTable {
  const sql = inSchema(row.schema, row.name);
  const columns = columnRows.map(toColumn);
  const keys = (row.keys ?? []).map((names) => columnsNamed({ columns }, names));
  const sequences = columns.flatMap((column, at) => {
    const usual = column === bareKey(keys) ? usualSequenceNames(row.name, column.name) : [];
    const sequence =
      columnRows[at]?.sequence ??
      usual.map((name) => inSchema(row.schema, name)).find((name) => allSequences.has(name));
    return sequence && ['integer', 'decimal'].includes(column.kind) ? [{ column, sql: sequence }] : [];
  });
  return {
    ...{ schema: row.schema, name: row.name, sql, family: row.family, columns, keys, sequences },
    from: row.kind === 'r' ? `ONLY ${sql}` : sql,
    isVisible: row.visible,
    holdsData: row.own && columns.length > 0 && !isHistoryTable(row.name),
    rollsBack: true,
    takesCopy: row.copies,
    isOpenToUser: row.open,
  };
}

export async function readCatalogue(client: Client, username: string): Promise<Catalogue> {
  const [{ isOld = false } = {}] = await select<{ isOld: boolean }>(client, AGE);
  const adapted = (sql: string): string =>
    isOld ? sql.replaceAll('relispartition', 'false').replaceAll("attidentity <> ''", 'false') : sql;
  const tableRows = await select<TableRow>(client, adapted(TABLES), [username]);
  const columnRows = new Map(tableRows.map(({ id }): [string, ColumnRow[]] => [id, []]));
  for (const row of await select<ColumnRow>(client, adapted(COLUMNS), [[...columnRows.keys()]])) {
    columnRows.get(row.owner)?.push(row);
  }
  const sequenceRows = await select<Texts<'schema' | 'name'>>(client, SEQUENCES);
  const sequences = new Set(sequenceRows.map(({ schema, name }) => inSchema(schema, name)));
  const tables = new Map(
    tableRows.map((row) => [row.id, { ...toTable(row, columnRows.get(row.id) ?? [], sequences), isOld }]),
  );
  const foreignKeys = (await select<KeyRow>(client, FOREIGN_KEYS)).flatMap((row): ForeignKey[] => {
    const [child, parent] = [tables.get(row.child), tables.get(row.parent)];
    if (!child || !parent) return [];
    const columns = { columns: columnsNamed(child, row.columns), parentColumns: columnsNamed(parent, row.referenced) };
    const onDelete = row.rule === 'c' ? 'cascade' : row.rule === 'n' ? 'set null' : 'other';
    return [
      { name: row.name, child, parent, ...columns, onDelete, matchesFully: row.full, isValidated: row.validated },
    ];
  });
  return { tables: [...tables.values()], foreignKeys };
}
