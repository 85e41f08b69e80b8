import {
  bareKey,
  type Catalogue,
  type Column,
  columnsNamed,
  type ForeignKey,
  type Table,
  usualSequenceNames,
} from '../../../datasets/tables/catalogue.ts';
import type { Selected } from '../../../datasets/tables/session.ts';
import type { Kind } from '../../../datasets/values/convert.ts';
import { isHistoryTable } from '../../../migrations/history-tables.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { quoteText } from '../connect.ts';

export interface MysqlTable extends Table {
  /** The column with AUTO_INCREMENT, which moves on by itself. */
  counter: Column | undefined;
  /** The table in which Hibernate counts for a key, where there are no sequences. */
  counterTable: { column: Column; sql: string } | undefined;
  /** MariaDB's. */
  sequences: { column: Column; sql: string }[];
}

type Query = (sql: string) => Promise<Selected[]>;

const KINDS: [RegExp, Kind][] = [
  [/^(tinyint|bit)\(1\)/, 'flag'],
  [/^(\w*int|year|bit)\b(?<!point)/, 'integer'],
  [/^(decimal|float|double)/, 'decimal'],
  [/^(datetime|timestamp)/, 'timestamp'],
  [/^date/, 'date'],
  [/^time/, 'time'],
  [/^(\w*blob|\w*binary|vector)/, 'binary'],
  [/^json/, 'json'],
  [/^set/, 'set'],
  [/^(\w*char|\w*text|enum)/, 'text'],
];

const SCHEMAS = `
  SELECT schema_name, schema_name = DATABASE(), VERSION() LIKE '%MariaDB%' FROM information_schema.schemata
  WHERE schema_name NOT IN ('mysql', 'sys', 'information_schema', 'performance_schema')
    AND schema_name NOT LIKE 'dbrig\\_%' ORDER BY 1`;

/** The rows of a query on information_schema, by their first value, which names a table. */
async function byTable(query: Query, sql: string): Promise<Map<string, string[][]>> {
  const groups = new Map<string, string[][]>();
  for (const row of await query(sql)) {
    const [table = '', ...values] = row.map((value) => value ?? '');
    if (!groups.get(table)?.push(values)) groups.set(table, [values]);
  }
  return groups;
}

/** The rows of each key, which have its name first. */
function byKey(rows: string[][] = []): string[][][] {
  return [...new Set(rows.map(([name]) => name))].map((key) => rows.filter(([name]) => name === key));
}

function toColumn([name = '', type = '', charset, fallback = '', extra = '']: string[], checks: string[]): Column {
  const sql = quoteName(name);
  // MariaDB's JSON is text with this check.
  const kind = checks.includes(`json_valid(${sql})`) ? 'json' : KINDS.find(([pattern]) => pattern.test(type))?.[1];
  const isSerial = /auto_increment/i.test(extra) || fallback.startsWith('=nextval(');
  return {
    ...{ name, sql, isSerial },
    type: charset && !charset.startsWith('utf8mb4') ? `${type} CHARACTER SET ${charset}` : type,
    kind: kind ?? 'other',
    hasDefault: isSerial || fallback !== '',
    isGenerated: /(VIRTUAL|STORED|PERSISTENT) GENERATED|ROW (START|END)/i.test(extra),
  };
}

interface Schema {
  name: string;
  isCurrent: boolean;
  isOwn: boolean;
  isMariadb: boolean;
}

/** MariaDB opens every database unless a query names exactly one. */
async function readTables(query: Query, schema: Schema): Promise<MysqlTable[]> {
  const name = quoteText(schema.name);
  const read = (columns: string, view: string, rest = '', where = 'table_schema'): Promise<Map<string, string[][]>> =>
    byTable(query, `SELECT table_name, ${columns} FROM information_schema.${view} WHERE ${where} = ${name} ${rest}`);
  const fallback = `CONCAT('=', ${schema.isMariadb ? "NULLIF(column_default, 'NULL')" : 'column_default'})`;
  const relations = await read('table_type, engine', 'tables', 'ORDER BY 1');
  const isSequence = (relation: string): boolean => relations.get(relation)?.[0]?.[0] === 'SEQUENCE';
  const tables = [...relations].filter(([relation]) => !isSequence(relation));
  const inSchema = (relation: string): string => `${quoteName(schema.name)}.${quoteName(relation)}`;
  const columnRows = await read(
    `column_name, column_type, character_set_name, ${fallback}, extra`,
    'columns',
    'ORDER BY ordinal_position',
  );
  const keyRows = await read(
    'index_name, column_name',
    'statistics',
    "AND non_unique = 0 ORDER BY index_name <> 'PRIMARY', index_name, seq_in_index",
  );
  const checks = schema.isMariadb
    ? await read('check_clause', 'check_constraints', '', 'constraint_schema')
    : undefined;
  return tables.map(([table, [facts]]) => {
    const [type, engine] = facts ?? [];
    const sql = inSchema(table);
    const rows = columnRows.get(table) ?? [];
    const columns = rows.map((row) => toColumn(row, checks?.get(table)?.flat() ?? []));
    const keyNames = byKey(keyRows.get(table)).map((key) => key.map(([, column = '']) => column));
    const keys = keyNames.filter((names) => names.every(Boolean)).map((names) => columnsNamed({ columns }, names));
    const bare = bareKey(keys);
    const counts = (relation: string): boolean =>
      relation !== table &&
      columnRows
        .get(relation)
        ?.map(([column]) => column)
        .join() === 'next_val';
    const [counting] = (bare?.kind === 'integer' ? usualSequenceNames(table, bare.name) : [])
      .flatMap((name) => [name, name.replace(/_seq$/, '_SEQ')])
      .filter(counts);
    return {
      counterTable: bare && counting ? { column: bare, sql: inSchema(counting) } : undefined,
      ...{ schema: schema.name, name: table, sql, from: sql, family: sql, columns },
      isVisible: schema.isCurrent,
      holdsData: schema.isOwn && type !== 'VIEW' && !isHistoryTable(table),
      rollsBack: type === 'VIEW' || engine === 'InnoDB',
      keys,
      counter: columns.find((_, at) => /auto_increment/i.test(rows[at]?.[4] ?? '')),
      sequences: columns.flatMap((column, at) => {
        const usual = column === bareKey(keys) ? usualSequenceNames(table, column.name) : [];
        // Hibernate ends a sequence's name in _SEQ, and this server keeps the case.
        const [namesake] = usual
          .flatMap((name) => [name, name.replace(/_seq$/, '_SEQ')])
          .filter(isSequence)
          .map(inSchema);
        const sequence = /^=nextval\((.*)\)$/.exec(rows[at]?.[3] ?? '')?.[1] ?? namesake;
        return sequence && column.kind === 'integer' ? [{ column, sql: sequence }] : [];
      }),
    };
  });
}

async function readForeignKeys(query: Query, schema: string, tables: Table[]): Promise<ForeignKey[]> {
  const rules = await byTable(
    query,
    `SELECT table_name, constraint_name, delete_rule FROM information_schema.referential_constraints
    WHERE constraint_schema = ${quoteText(schema)}`,
  );
  const usage = await byTable(
    query,
    `SELECT table_name, constraint_name, referenced_table_schema, referenced_table_name, column_name, referenced_column_name
    FROM information_schema.key_column_usage
    WHERE table_schema = ${quoteText(schema)} AND referenced_table_name IS NOT NULL ORDER BY ordinal_position`,
  );
  const named = new Map(tables.map((table) => [table.sql, table]));
  const find = (...path: string[]): Table | undefined => named.get(path.map(quoteName).join('.'));
  // A key keeps the case in which it was declared, which need not be the column's.
  const columnsAt = (table: Table, rows: string[][], at: number): Column[] =>
    rows.flatMap((row) => table.columns.filter(({ name }) => name.toLowerCase() === row[at]?.toLowerCase()));
  return [...usage].flatMap(([table, all]) =>
    byKey(all).flatMap((rows): ForeignKey[] => {
      const [name = '', parentSchema = '', parentName = ''] = rows[0] ?? [];
      const [child, parent] = [find(schema, table), find(parentSchema, parentName)];
      if (!child || !parent) return [];
      const rule = rules.get(table)?.find(([key]) => key === name)?.[1];
      const onDelete = rule === 'CASCADE' ? 'cascade' : rule === 'SET NULL' ? 'set null' : 'other';
      const columns = { columns: columnsAt(child, rows, 3), parentColumns: columnsAt(parent, rows, 4) };
      return [{ name, child, parent, ...columns, onDelete, matchesFully: false, isValidated: false }];
    }),
  );
}

/** `isCopy` names the databases that only repeat the user's. */
export async function readCatalogue(
  query: Query,
  own: string[],
  isCopy: (name: string) => boolean,
): Promise<Catalogue> {
  const schemas = (await query(SCHEMAS))
    .map(([name, current, mariadb]) => ({ name: name ?? '', isCurrent: current === '1', isMariadb: mariadb === '1' }))
    .filter(({ name }) => own.includes(name) || !isCopy(name));
  const catalogue: Catalogue = { tables: [], foreignKeys: [] };
  for (const schema of schemas) {
    catalogue.tables.push(...(await readTables(query, { ...schema, isOwn: own.includes(schema.name) })));
  }
  for (const { name } of schemas) catalogue.foreignKeys.push(...(await readForeignKeys(query, name, catalogue.tables)));
  return catalogue;
}
