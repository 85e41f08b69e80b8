import { displayPath, Failure } from '../base/errors.ts';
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
    task.signal.throwIfAborted();
    const statement = unfinished ? join(unfinished.statement, piece) : piece;
    const data = statement.data && { line: statement.data.line, chunks: reporting(statement.data, progress) };
    try {
      const rows = await session.execute(data ? { ...statement, data } : statement);
      options.onRows?.(rows);
      unfinished = undefined;
    } catch (error) {
      task.signal.throwIfAborted();
      if (!(error instanceof Unfinished)) throw error;
      unfinished = { statement, error };
    }
    if (!script.keepsBytes?.()) await session.speakUtf8();
    opener = session.inTransaction() ? (opener ?? statement) : undefined;
    if (statement.place) progress(statement.place.line);
  }
  if (unfinished) throw unfinished.error;
  if (opener && !options.callerCommits) throw neverCommitted(opener);
}

/** Runs a short script without COPY data in one round trip, if the engine can. */
export async function runTogether(
  session: SqlSession,
  script: Script,
  task: Task,
  options: Pick<RunOptions, 'callerCommits'>,
): Promise<void> {
  if (!session.executeTogether) return runScript(session, script, task, options);
  const statements: Statement[] = [];
  for await (const statement of splitScript(session.dialect, script)) statements.push(statement);
  await session.executeTogether(statements);
  if (session.inTransaction() && !options.callerCommits) {
    throw neverCommitted(statements.findLast(({ text }) => BEGIN.test(text)) ?? statements[0]);
  }
}
