import { codeOf, Failure } from '../base/errors.ts';
import type { Task } from '../base/task.ts';
import type { Dialect } from '../sql/dialect.ts';
import { runScript, runTogether } from '../sql/run.ts';
import { openScript } from '../sql/script-file.ts';
import type { SqlSession } from '../sql/session.ts';
import type { Script } from '../sql/split.ts';
import { type Survey, surveyScript } from '../sql/survey.ts';
import { toLineFeeds } from '../text/lines.ts';
import { readWholeText } from '../text/read.ts';
import type { Planning } from './layout.ts';

/** A file, or a section of one, that is about to run. */
export interface Part extends Survey {
  open(): Script | Promise<Script>;
}

/** Lines of a file, and the number of the first. */
export interface Section {
  text: string;
  line: number;
}

const IN_TRANSACTION_BLOCK = '25001';

export async function surveyPart(dialect: Dialect, open: Part['open']): Promise<Part> {
  return { ...(await surveyScript(dialect, await open())), open };
}

export function surveyFile(file: string, { engine, spec }: Planning): Promise<Part> {
  return surveyPart(engine.dialect, () => openScript(engine.dialect, file, spec.reading));
}

export function surveySection(file: string, { text, line }: Section, { engine }: Planning): Promise<Part> {
  return surveyPart(engine.dialect, () => ({ file, line, chunks: [text] }));
}

/** The text of a file that has to be cut into sections. */
export async function readMarkedFile(file: string, { spec }: Planning): Promise<string> {
  return toLineFeeds(await readWholeText(file, { encoding: spec.reading.encoding }));
}

/** Runs a part inside the caller's transaction. `advice` says how the tool lets a file do without one. */
export async function runInside(session: SqlSession, part: Part, task: Task, advice?: string): Promise<void> {
  const options = { callerCommits: true };
  try {
    if (part.statements && session.executeTogether) await runTogether(session, part.statements, task, options);
    else await runScript(session, await part.open(), task, options);
  } catch (error) {
    if (!(error instanceof Failure) || codeOf(error.cause) !== IN_TRANSACTION_BLOCK) throw error;
    throw new Failure(error.message, { place: error.place, hint: advice, cause: error });
  }
}

/** Runs a part with each statement committed by itself. */
export async function runOneByOne(session: SqlSession, part: Part, task: Task): Promise<void> {
  await runScript(session, await part.open(), task);
}

/** A failure ends the connection, and the transaction with it. */
export async function inTransaction(session: SqlSession, work: () => Promise<void>): Promise<void> {
  await session.execute({ text: session.dialect.begin });
  await work();
  await session.execute({ text: session.dialect.commit });
}

/**
 * Runs a part as the tools that send it in one query do, which on PostgreSQL makes it one transaction. They have
 * settings or versions that send statements singly, so a part that can only work that way is run that way.
 */
export async function runAsOneQuery(session: SqlSession, part: Part, task: Task): Promise<void> {
  const singly = !session.executeTogether || (part.count > 1 && (part.refusing || part.addsEnumValue));
  if (!singly && part.statements) await runTogether(session, part.statements, task, {});
  else if (singly || part.count < 2) await runOneByOne(session, part, task);
  else await inTransaction(session, () => runInside(session, part, task));
}

/** Other statements may refuse to share a query, as a procedure that commits does. */
const SHARES_A_QUERY = /^(?:(?:CREATE|ALTER|DROP) (?:TABLE|(?:UNIQUE )?INDEX|VIEW)|INSERT|UPDATE|DELETE)\b/i;

/** As `runAsOneQuery`. Where it can, the query also resets the session and runs `record`, and the result says so. */
export async function runRecording(session: SqlSession, part: Part, task: Task, record: string): Promise<boolean> {
  const { statements = [], refusing, addsEnumValue } = part;
  const shares = statements.length > 1 || SHARES_A_QUERY.test(statements[0]?.text ?? '');
  const records = shares && session.executeTogether !== undefined && !refusing && !addsEnumValue;
  await (records ? runTogether(session, statements, task, { record }) : runAsOneQuery(session, part, task));
  return records;
}
