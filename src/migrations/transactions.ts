import { codeOf, Failure } from '../base/errors.ts';
import type { Task } from '../base/task.ts';
import { BEGIN } from '../sql/nested.ts';
import { runScript, runTogether } from '../sql/run.ts';
import type { Rows, SqlSession, Statement } from '../sql/session.ts';
import { ADDS_ENUM_VALUE } from '../sql/survey.ts';
import type { Part } from './part.ts';

const IN_TRANSACTION_BLOCK = '25001';
const UNSAFE_NEW_ENUM_VALUE = '55P04';

/** Other statements may refuse to share a query, as a procedure that commits does. */
const SHARES_A_QUERY = /^(?:(?:CREATE|ALTER|DROP) (?:TABLE|(?:UNIQUE )?INDEX|VIEW)|INSERT|UPDATE|DELETE)\b/i;

export interface Wrapping {
  /** How the tool lets a file do without a transaction. */
  advice: string;
  /** SQL that goes before the parts. */
  first?: string | undefined;
  /** The SQL that enters them in the history. */
  record?: string | undefined;
}

const own = (text: string | undefined): Statement[] => (text ? [{ text }] : []);
const serverCode = (error: unknown): string | undefined => (error instanceof Failure ? codeOf(error.cause) : undefined);

/** Runs parts and the tool's own SQL around them, in one round trip where that is the same. */
async function runBetween(
  session: SqlSession,
  parts: Part[],
  task: Task,
  { advice, first, record }: Wrapping,
  [begin, commit]: (string | undefined)[],
): Promise<void> {
  const [before, after] = [[begin, first].flatMap(own), [record, commit].flatMap(own)];
  const options = { callerCommits: true };
  try {
    if (session.executeTogether && parts.every((part) => part.statements)) {
      const statements = parts.flatMap((part) => part.statements ?? []);
      return await runTogether(session, [...before, ...statements, ...after], task, options);
    }
    for (const statement of before) await session.execute(statement);
    for (const part of parts) await runScript(session, await part.open(), task, options);
    for (const statement of after) await session.execute(statement);
  } catch (error) {
    if (!(error instanceof Failure) || serverCode(error) !== IN_TRANSACTION_BLOCK) throw error;
    throw new Failure(error.message, { place: error.place, hint: advice, cause: error });
  }
}

/** A failure ends the connection, and the transaction with it. */
export function runInTransaction(session: SqlSession, parts: Part[], task: Task, wrapping: Wrapping): Promise<void> {
  return runBetween(session, parts, task, wrapping, [session.dialect.begin, session.dialect.commit]);
}

/** For a tool that runs all files in one transaction, which the caller ends. */
export function runInSharedTransaction(
  session: SqlSession,
  parts: Part[],
  task: Task,
  wrapping: Wrapping,
): Promise<void> {
  const { begin, commit, transactionalDdl } = session.dialect;
  // One transaction would refuse a later file the new value, though files deployed one by one get it.
  const commits = !transactionalDdl || parts.some((part) => part.addsEnumValue);
  const edges = [session.inTransaction() ? undefined : begin, commits ? commit : undefined];
  return runBetween(session, parts, task, wrapping, edges);
}

/** Runs a part with each statement committed by itself. */
export async function runOneByOne(session: SqlSession, part: Part, task: Task): Promise<void> {
  await runScript(session, await part.open(), task);
}

/**
 * A view of a session in which statements that are sent singly share transactions as those of one query do. Where the
 * server refuses a new enum value in one, it is committed early: the tools have settings or versions that allow it.
 */
function asOneQuery(session: SqlSession): SqlSession {
  let explicit = false;
  let guarded = false;
  async function execute(statement: Statement): Promise<Rows[]> {
    if (!session.inTransaction()) await session.execute({ text: 'BEGIN' });
    guarded ||= ADDS_ENUM_VALUE.test(statement.text);
    const retries = guarded && !explicit && !statement.data;
    if (retries) await session.execute({ text: 'SAVEPOINT dbrig_enum' });
    const rows = await session.execute(statement).catch(async (error) => {
      if (!retries || ![IN_TRANSACTION_BLOCK, UNSAFE_NEW_ENUM_VALUE].includes(serverCode(error) ?? '')) throw error;
      await session.execute({ text: 'ROLLBACK TO SAVEPOINT dbrig_enum; COMMIT' });
      return session.execute(statement);
    });
    explicit = session.inTransaction() && (explicit || BEGIN.test(statement.text));
    return rows;
  }
  return { ...session, execute, inTransaction: () => explicit };
}

/** Runs a part as the tools that send it in one query do, which on PostgreSQL makes it one transaction. */
export async function runAsOneQuery(session: SqlSession, part: Part, task: Task, record?: string): Promise<void> {
  const { statements, count, refusing, addsEnumValue } = part;
  const alone = count < 2 && !SHARES_A_QUERY.test(statements?.[0]?.text ?? '');
  if (!session.executeTogether || refusing || alone) {
    await runOneByOne(session, part, task);
  } else if (statements && !addsEnumValue) {
    return runTogether(session, [...statements, ...own(record)], task);
  } else {
    await runOneByOne(asOneQuery(session), part, task);
    if (session.inTransaction()) await session.execute({ text: 'COMMIT' });
  }
  if (record) await session.execute({ text: record });
}
