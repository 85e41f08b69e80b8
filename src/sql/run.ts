import { displayPath, Failure, type Place } from '../base/errors.ts';
import { progressTicker } from '../base/progress.ts';
import type { Task } from '../base/task.ts';
import { countLines } from '../text/lines.ts';
import { BEGIN } from './nested.ts';
import { type Rows, type SqlSession, type Statement, Unfinished } from './session.ts';
import { type Script, splitScript } from './split.ts';

type Progress = (line: number) => void;

async function* reporting(data: NonNullable<Statement['data']>, progress: Progress): AsyncIterable<string> {
  let { line } = data;
  for await (const chunk of data.chunks) {
    yield chunk;
    line += countLines(chunk);
    progress(line);
  }
}

function join(start: Statement, rest: Statement): Statement {
  return { ...start, text: start.text + rest.lead + rest.text };
}

function neverCommitted(opener: Statement | undefined): Failure {
  return new Failure(`The transaction that starts ${opener?.place ? 'here' : 'in this SQL'} is never committed.`, {
    place: opener?.place,
    hint: 'Its work would be lost. Add COMMIT at the end.',
  });
}

/** Once a task is ended, says where it stood in place of the error that ending it caused. */
export function throwIfStopped({ signal }: Task, place: Place | undefined): void {
  if (!signal.aborted) return;
  const { reason } = signal;
  if (!place) throw reason;
  const message = reason instanceof Failure ? reason.message : 'This statement was still running.';
  throw new Failure(message, { place, cause: reason });
}

/** With autocommit off, even these open a transaction, though its end loses nothing. */
const READS = /^(?:SELECT|SHOW|EXPLAIN|DESCRIBE|DESC|CHECKSUM)\b/i;

export interface RunOptions {
  onRows?: (rows: Rows[]) => void;
  /** The caller ends any transaction that is open when the script does. */
  callerCommits?: boolean;
}

/** Runs a script's statements one at a time, as the engine's own client does, and stops at the first error. */
export async function runScript(
  session: SqlSession,
  script: Script,
  task: Task,
  options: RunOptions = {},
): Promise<void> {
  const tick = progressTicker(task.reporter);
  const progress: Progress = (line) => tick(() => `${displayPath(script.file ?? 'SQL')}: at line ${line}`);
  const splitting = { backslashEscapes: () => session.backslashEscapes(), reporter: task.reporter };
  let unfinished: { statement: Statement; error: Unfinished } | undefined;
  let opener: Statement | undefined;
  for await (const piece of splitScript(session.dialect, script, splitting)) {
    const statement = unfinished ? join(unfinished.statement, piece) : piece;
    throwIfStopped(task, statement.place);
    const data = statement.data && { line: statement.data.line, chunks: reporting(statement.data, progress) };
    try {
      const rows = await session.execute(data ? { ...statement, data } : statement);
      options.onRows?.(rows);
      unfinished = undefined;
    } catch (error) {
      throwIfStopped(task, statement.place);
      if (!(error instanceof Unfinished)) throw error;
      unfinished = { statement, error };
    }
    if (!script.keepsBytes?.()) await session.speakUtf8();
    if (!session.inTransaction()) opener = undefined;
    else if (!opener && !READS.test(statement.text)) opener = statement;
    if (statement.place) progress(statement.place.line);
  }
  if (unfinished) throw unfinished.error;
  if (options.callerCommits || !session.inTransaction()) return;
  if (opener) throw neverCommitted(opener);
  await session.execute({ text: 'COMMIT' });
}

/** Runs statements without COPY data in one round trip, on a session that has `executeTogether`. */
export async function runTogether(
  session: SqlSession,
  statements: Statement[],
  task: Task,
  options: Pick<RunOptions, 'callerCommits'> = {},
): Promise<void> {
  try {
    await session.executeTogether?.(statements);
  } catch (error) {
    throwIfStopped(task, error instanceof Failure ? error.place : undefined);
    throw error;
  }
  if (session.inTransaction() && !options.callerCommits) {
    throw neverCommitted(statements.findLast(({ text }) => BEGIN.test(text)) ?? statements[0]);
  }
}
