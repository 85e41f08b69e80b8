import { createHash } from 'node:crypto';
import { Failure } from '../base/errors.ts';
import { count } from '../base/format.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import type { Dialect, DialectName } from '../sql/dialect.ts';
import { type Rows, type SqlSession, selectValue } from '../sql/session.ts';
import { readBytes } from '../text/bytes.ts';

/** A tool's history table. */
export interface History {
  name: string;
  /** Where it lives, if not in the schema that takes new tables. */
  schema?: Partial<Record<DialectName, string>>;
  /** What follows the name in CREATE TABLE. */
  definition: Record<DialectName, string>;
  /** What the tool does to a table that it has just created. */
  initialise?(table: string, name: string, dialect: Dialect): string;
  /** A query for what `Migration.isApplied` needs. */
  select(table: string): string;
}

export interface OpenHistory {
  /** Quoted and qualified, because migrations change the search path. */
  table: string;
  /** What was applied before, as when `init` restored a dump. */
  rows: Rows['rows'];
}

export async function currentSchema(session: SqlSession): Promise<string> {
  const schema = await selectValue(session, `SELECT ${session.dialect.currentSchema}`);
  if (schema !== undefined) return schema;
  throw new Failure('No schema on the search path exists, so the history table has no place.', {
    hint: 'Name the schema in `schemas`, or create it in `init`.',
  });
}

/** The history under the name that `history-table` gives it. */
export function renamed(history: History, { historyTable }: DatabaseSpec): History {
  if (historyTable === undefined) return history;
  const [, schema, name = historyTable] = /^([^.]+)\.(.+)$/.exec(historyTable) ?? [];
  return { ...history, name, ...(schema && { schema: { postgres: schema, mysql: schema } }) };
}

export async function openHistory(session: SqlSession, history: History): Promise<OpenHistory> {
  const { dialect } = session;
  const { quoteName, quoteText } = dialect;
  const lists = (view: string, where: string): Promise<string | undefined> =>
    selectValue(session, `SELECT 1 FROM information_schema.${view} WHERE ${where}`);
  const ownSchema = history.schema?.[dialect.name];
  // Even with IF NOT EXISTS, the statement needs the right to create one.
  if (ownSchema && !(await lists('schemata', `schema_name = ${quoteText(ownSchema)}`))) {
    await session.execute({ text: `CREATE SCHEMA IF NOT EXISTS ${quoteName(ownSchema)}` });
  }
  const schema = ownSchema ?? (await currentSchema(session));
  const table = `${quoteName(schema)}.${quoteName(history.name)}`;
  if (await lists('tables', `table_schema = ${quoteText(schema)} AND table_name = ${quoteText(history.name)}`)) {
    const [applied] = await session.execute({ text: history.select(table) });
    return { table, rows: applied?.rows ?? [] };
  }
  await session.execute({ text: `CREATE TABLE ${table} ${history.definition[dialect.name]}` });
  if (history.initialise) await session.execute({ text: history.initialise(table, history.name, dialect) });
  return { table, rows: [] };
}

export function reportApplied(amount: number, { name }: History, task: Task): void {
  if (amount > 0) task.reporter.info(`${name} already lists ${count(amount, 'migration')}.`);
}

export async function digestOf(file: string, algorithm: string): Promise<string> {
  const hash = createHash(algorithm);
  for await (const bytes of readBytes(file)) hash.update(bytes);
  return hash.digest('hex');
}
