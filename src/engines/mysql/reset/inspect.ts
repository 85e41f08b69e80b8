import { quoteName } from '../../../sql/quoting/mysql.ts';
import type { Client } from '../connect.ts';
import { floatDefaults } from '../float-defaults.ts';
import { readStopwords } from '../stopwords.ts';
import { type Column, type Model, type Named, type Program, pathOf, type Schema, type Table } from './model.ts';
import { inEachSchema, select } from './session.ts';
import { readProgram, showCreate } from './show.ts';

const REMOTE_ENGINES = /^(blackhole|federated|mrg_myisam|connect|spider|sphinx)$/i;
const KINDS: Record<string, Table['kind']> = { SEQUENCE: 'sequence', 'SYSTEM VERSIONED': 'versioned' };

type TableRow = Named & { type: string; engine: string; options: string | null; counter: string | null };
type ColumnRow = Column & {
  schema: string;
  owner: string;
  expression: string | null;
  primary: number;
  counts: number;
  position: number;
};

export function listTables(client: Client, schemas: Schema[]): Promise<TableRow[]> {
  const query = (schema: string): string => `
    SELECT table_schema AS \`schema\`, table_name AS name, table_type AS type, engine AS engine,
      create_options AS options, CAST(auto_increment AS CHAR) AS counter
    FROM information_schema.tables WHERE table_schema = ${schema} AND table_type NOT IN ('VIEW', 'TEMPORARY')`;
  return select(client, inEachSchema(schemas, query));
}

/** Grouped by table. */
async function listColumns(client: Client, schemas: Schema[]): Promise<Map<string, ColumnRow[]>> {
  const query = (schema: string): string => `(
    SELECT table_schema AS \`schema\`, table_name AS owner, column_name AS name, data_type AS type,
      generation_expression AS expression, column_key = 'PRI' AS \`primary\`, extra LIKE '%auto_increment%' AS counts,
      ordinal_position AS position,
      column_default IS NOT NULL AND extra NOT LIKE '%GENERATED%'
        AND (VERSION() NOT LIKE '%MariaDB%' OR column_default RLIKE '^([-0-9.]|x?'')') AS hasLiteralDefault
    FROM information_schema.columns WHERE table_schema = ${schema})`;
  const byTable = new Map<string, ColumnRow[]>();
  const rows = await select<ColumnRow>(client, inEachSchema(schemas, query));
  for (const row of rows.sort((a, b) => a.position - b.position)) {
    const path = pathOf({ schema: row.schema, name: row.owner });
    byTable.set(path, [...(byTable.get(path) ?? []), row]);
  }
  return byTable;
}

async function readContent(
  client: Client,
  table: TableRow,
  counted: Column | undefined,
): Promise<Pick<Table, 'counter' | 'counterLeads' | 'hasRows'>> {
  const value = counted ? `CAST(${quoteName(counted.name)} AS DECIMAL(65))` : '0';
  const order = counted ? `ORDER BY ${quoteName(counted.name)} DESC` : '';
  const query = `SELECT CAST(${value} + 1 AS CHAR) AS next FROM ${pathOf(table)} ${order} LIMIT 1`;
  const [last] = REMOTE_ENGINES.test(table.engine) ? [] : await select<{ next: string }>(client, query);
  // MySQL shows no counter for a table that was never written.
  const counter = counted ? (table.counter ?? '1') : null;
  return { counter, counterLeads: counter !== null && counter !== (last?.next ?? '1'), hasRows: last !== undefined };
}

async function readTables(client: Client, schemas: Schema[]): Promise<Table[]> {
  const columnsByTable = await listColumns(client, schemas);
  const tables: Table[] = [];
  for (const row of await listTables(client, schemas)) {
    const columns = columnsByTable.get(pathOf(row)) ?? [];
    const key = columns.filter((column) => Number(column.primary));
    const counted = columns.find((column) => Number(column.counts));
    const floats = columns.filter(({ type, hasLiteralDefault }) => /^float$/i.test(type) && Number(hasLiteralDefault));
    const { definition } = await showCreate(client, 'TABLE', pathOf(row));
    const kind = REMOTE_ENGINES.test(row.engine) ? 'remote' : (KINDS[row.type] ?? 'plain');
    tables.push({
      id: tables.length + 1,
      schema: row.schema,
      name: row.name,
      kind,
      engine: row.engine,
      partitioned: /partitioned/.test(row.options ?? ''),
      definition,
      stopwords:
        row.engine === 'InnoDB' && /^ {2}FULLTEXT /m.test(definition) ? await readStopwords(client, row) : undefined,
      columns: columns
        .filter((column) => !column.expression)
        .map(({ name, type, hasLiteralDefault }) => ({
          name,
          type,
          hasLiteralDefault: Boolean(Number(hasLiteralDefault)),
        })),
      key: key.some((column) => column.expression) ? [] : key.map((column) => column.name),
      floatDefaults: await floatDefaults(
        client,
        pathOf(row),
        floats.map(({ name }) => name),
      ),
      counted: counted?.name,
      ...(await readContent(client, row, counted)),
    });
  }
  return tables;
}

/** In an order that they can be created in, but for views that read each other. */
const PROGRAM_LISTS = [
  `routine_type AS kind, routine_name AS name FROM information_schema.routines WHERE routine_schema = ?
    ORDER BY CAST(routine_type AS CHAR)`,
  "'VIEW' AS kind, table_name AS name FROM information_schema.tables WHERE table_schema = ? AND table_type = 'VIEW'",
  "'TRIGGER' AS kind, trigger_name AS name FROM information_schema.triggers WHERE trigger_schema = ? ORDER BY action_order",
  "'EVENT' AS kind, event_name AS name FROM information_schema.events WHERE event_schema = ?",
];

async function readPrograms(client: Client, schemas: Schema[]): Promise<Program[]> {
  const programs: Program[] = [];
  for (const list of PROGRAM_LISTS) {
    for (const { name: schema } of schemas) {
      for (const { kind, name } of await select<{ kind: string; name: string }>(client, `SELECT ${list}`, [schema])) {
        const program = await readProgram(client, kind, { schema, name });
        // MySQL keeps the semicolon of a definition that another statement followed in its query.
        programs.push({ ...program, definition: program.definition.replace(/\s*;\s*$/, '') });
      }
    }
  }
  return programs;
}

/** Reads those of the named databases that exist. With none selected, the server writes every view's names in full. */
export async function inspect(client: Client, names: string[], store: string): Promise<Model> {
  const schemas: Schema[] = [];
  for (const name of new Set(names)) {
    const query = `SELECT schema_name AS name, default_collation_name AS collation
      FROM information_schema.schemata WHERE schema_name = ?`;
    const [found] = await select<Schema>(client, query, [name]);
    if (!found && schemas.length === 0) throw new Error(`The database ${name} does not exist.`);
    if (!found) continue;
    const { definition } = await showCreate(client, 'DATABASE', quoteName(found.name));
    schemas.push({ ...found, options: definition.replace(/^CREATE DATABASE `(?:[^`]|``)*`/, '') });
  }
  const [server] = await select<{ lowers: number }>(client, 'SELECT @@lower_case_table_names = 1 AS lowers');
  const lowersNames = Boolean(Number(server?.lowers));
  // MariaDB repeats a name as it was asked for.
  for (const schema of lowersNames ? schemas : []) schema.name = schema.name.toLowerCase();
  const [tables, programs] = [await readTables(client, schemas), await readPrograms(client, schemas)];
  return { main: schemas[0]?.name ?? '', store, lowersNames, schemas, tables, programs };
}
