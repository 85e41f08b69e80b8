import type { Database, Login } from '../base/database.ts';
import { Failure, type Place } from '../base/errors.ts';
import type { Task } from '../base/task.ts';
import { countLines } from '../text/lines.ts';
import type { Dialect } from './dialect.ts';

export interface Statement {
  /** Without its terminator and the comments before it. */
  text: string;
  /** Where it starts. Absent for SQL that comes from no file. */
  place?: { file: string; line: number } | undefined;
  /** The rows of `COPY ... FROM stdin`, and the line of the first. */
  data?: { line: number; chunks: AsyncIterable<string> } | undefined;
  /** Its semicolon may lie inside a routine's body, which only the server can tell. */
  mayContinue?: boolean | undefined;
  /** The text between the previous statement and this one, for joining the two. */
  lead?: string | undefined;
  refusesTransaction?: boolean | undefined;
}

/** The rows of one statement, as the server's text. */
export interface Rows {
  columns: string[];
  rows: (string | null)[][];
}

/** One connection, as scripts need it. */
export interface SqlSession {
  dialect: Dialect;
  /** Fails with the server's words, placed at the line that the server points to. */
  execute(statement: Statement): Promise<Rows[]>;
  /** Sends statements as one query, which the server runs in one transaction unless they say otherwise. */
  executeTogether?(statements: Statement[]): Promise<void>;
  inTransaction(): boolean;
  backslashEscapes(): boolean;
  /** Overrides any other client encoding that a script has declared. */
  speakUtf8(): Promise<void>;
  /** Undoes what scripts did to the session: settings, role, current database. An open transaction stays open. */
  reset(): Promise<void>;
  /** Loads a file on connections of its own if it is a dump, and says whether it was. */
  loadDump?(file: string): Promise<boolean>;
  /** The database that a script switched to, if it is not the login's. */
  otherDatabase?(): string | undefined;
}

export interface OpenSession extends SqlSession {
  close(): Promise<void>;
}

/** One dump on its way into a database. */
export interface Loading {
  engine: SqlEngine;
  file: string;
  database: Database;
  /** The account that scripts run as. */
  login: Login;
  task: Task;
}

export interface Dumps {
  loadText(loading: Loading): Promise<void>;
  /** Absent where the engine's dump tool writes only SQL. */
  loadArchive?(loading: Loading): Promise<void>;
}

/** What an engine supplies in order to run scripts. */
export interface SqlEngine {
  dialect: Dialect;
  open(login: Login, signal: AbortSignal): Promise<OpenSession>;
  /** Matches a statement that may take the login from an account. */
  changesLogins: RegExp;
  /** The statements by which the administrator gives itself and the user their logins back. */
  loginRenewal(database: Database): string[];
  dumps(): Promise<Dumps>;
}

/** The server reached the end of a statement that `mayContinue`, and wanted more. Nothing was run. */
export class Unfinished extends Failure {}

/** The place of a character of a statement, or of a line that lies `lines` below that character. */
export function placeIn({ text, place }: Statement, offset = 0, lines = 0): Place | undefined {
  return place && { file: place.file, line: place.line + countLines(text, 0, offset) + lines };
}

/** A view of a session that shows each statement to `before`, which returns the one to run. */
export function intercepted<T extends SqlSession>(session: T, before: (statement: Statement) => Promise<Statement>): T {
  const { execute, executeTogether } = session;
  async function together(statements: Statement[]): Promise<void> {
    const passed: Statement[] = [];
    for (const statement of statements) passed.push(await before(statement));
    await executeTogether?.(passed);
  }
  return {
    ...session,
    execute: async (statement: Statement) => execute(await before(statement)),
    ...(executeTogether && { executeTogether: together }),
  };
}

/** The first value that a query returns. */
export async function selectValue(session: SqlSession, text: string): Promise<string | undefined> {
  const [result] = await session.execute({ text });
  return result?.rows[0]?.[0] ?? undefined;
}

export async function withSession<T>(
  opening: Promise<OpenSession>,
  use: (session: SqlSession) => Promise<T>,
): Promise<T> {
  const session = await opening;
  try {
    return await use(session);
  } finally {
    await session.close();
  }
}
