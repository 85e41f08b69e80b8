import { createHash } from 'node:crypto';
import type { Login } from '../base/database.ts';
import { Failure } from '../base/errors.ts';
import { count } from '../base/format.ts';
import type { Task } from '../base/task.ts';
import type { DialectName } from '../sql/dialect.ts';
import { type Rows, type SqlEngine, type SqlSession, selectValue, withSession } from '../sql/session.ts';
import { readBytes } from '../text/bytes.ts';
import type { Entry, Plan } from './layout.ts';
import { timed } from './timed.ts';

/** A tool's history table. */
export interface History {
  name: string;
  /** Where it lives, if not in the schema that takes new tables. */
  schema?: Partial<Record<DialectName, string>>;
  /** What follows the name in CREATE TABLE. */
  definition: Record<DialectName, string>;
  /** What the tool does to a table that it has just created. */
  initialise?(table: string): string;
  /** A query for what `Migration.isApplied` needs. */
  select(table: string): string;
}

export interface OpenHistory {
  schema: string;
  /** Quoted and qualified, because migrations change the search path. */
  table: string;
  /** What was applied before, as when `init` restored a dump. */
  rows: Rows['rows'];
}

export interface Migration {
  entry: Entry;
  isApplied(rows: Rows['rows']): boolean;
  run(session: SqlSession, task: Task, table: string): Promise<void>;
  /** The SQL that enters it in the history. */
  record(table: string): string | Promise<string>;
}

export async function currentSchema(session: SqlSession): Promise<string> {
  const schema = await selectValue(session, `SELECT ${session.dialect.currentSchema}`);
  if (schema !== undefined) return schema;
  throw new Failure('No schema on the search path exists, so the history table has no place.', {
    hint: 'Name the schema in `schemas`, or create it in `init`.',
  });
}

export async function openHistory(session: SqlSession, history: History): Promise<OpenHistory> {
  const { name: dialect, quoteName, quoteText } = session.dialect;
  const ownSchema = history.schema?.[dialect];
  if (ownSchema) await session.execute({ text: `CREATE SCHEMA IF NOT EXISTS ${quoteName(ownSchema)}` });
  const schema = ownSchema ?? (await currentSchema(session));
  const table = `${quoteName(schema)}.${quoteName(history.name)}`;
  const where = `table_schema = ${quoteText(schema)} AND table_name = ${quoteText(history.name)}`;
  if (await selectValue(session, `SELECT 1 FROM information_schema.tables WHERE ${where}`)) {
    const [applied] = await session.execute({ text: history.select(table) });
    return { schema, table, rows: applied?.rows ?? [] };
  }
  await session.execute({ text: `CREATE TABLE ${table} ${history.definition[dialect]}` });
  if (history.initialise) await session.execute({ text: history.initialise(table) });
  return { schema, table, rows: [] };
}

export function reportApplied(amount: number, { name }: History, task: Task): void {
  if (amount > 0) task.reporter.info(`${name} already lists ${count(amount, 'migration')}.`);
}

/** The plan of a tool that runs each migration that its history lacks, and then records it. */
export function planWithHistory(engine: SqlEngine, history: History, migrations: Migration[]): Plan {
  const apply = (login: Login, task: Task): Promise<void> =>
    withSession(engine.open(login, task.signal), async (session) => {
      const { table, rows } = await openHistory(session, history);
      const pending = migrations.filter((migration) => !migration.isApplied(rows));
      reportApplied(migrations.length - pending.length, history, task);
      for (const migration of pending) {
        await timed(migration.entry, task, async () => {
          await migration.run(session, task, table);
          await session.reset();
          await session.execute({ text: await migration.record(table) });
          // Only a tool whose transaction spans files leaves one open.
          if (migration === pending.at(-1) && session.inTransaction()) await session.execute({ text: 'COMMIT' });
        });
      }
    });
  return { count: migrations.length, files: migrations.map(({ entry }) => entry.path), apply };
}

export async function sha256Of(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const bytes of readBytes(file)) hash.update(bytes);
  return hash.digest('hex');
}
