import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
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

/** A migration that has been read. */
export interface Work {
  /** Resolves to true if it has also reset the session and run `record`. */
  run(session: SqlSession, task: Task): Promise<unknown>;
  /** The SQL that enters it in the history. */
  record: string;
}

export interface Migration {
  entry: Entry;
  isApplied(rows: Rows['rows']): boolean;
  /** Does all the reading that planning, which a warm start also pays for, can do without. */
  load(table: string): Promise<Work>;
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
      let ahead: Promise<Work> | undefined;
      for (const [index, migration] of pending.entries()) {
        const next = pending[index + 1];
        await timed(migration.entry, task, async () => {
          const work = await (ahead ?? migration.load(table));
          // The next file is read while the server works. A failure to read it waits for its turn.
          ahead = next && setImmediate().then(() => next.load(table));
          ahead?.catch(() => {});
          const recorded = (await work.run(session, task)) === true;
          if (!recorded) await session.reset(work.record);
          // Only a tool whose transaction spans files leaves one open.
          if (!next && session.inTransaction()) await session.execute({ text: 'COMMIT' });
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
