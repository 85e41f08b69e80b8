import { Failure } from '../../base/errors.ts';
import { postgresDialect } from '../../sql/postgres.ts';
import { placeIn, type Rows, type SqlEngine, type SqlSession, type Statement } from '../../sql/session.ts';
import { countLines } from '../../text/lines.ts';
import { findRawByte } from '../../text/raw-bytes.ts';
import { invalidBytes } from '../../text/read.ts';
import { requestCancel } from './cancel.ts';
import type { Client } from './connect.ts';
import { exchange } from './exchange.ts';
import { QUIETLY, renewalSql } from './renewal.ts';
import { SEPARATOR, scriptError } from './script-error.ts';

/** DISCARD ALL, less what cannot run in a transaction and the plans that are worth keeping. */
const RESET =
  'SET SESSION AUTHORIZATION DEFAULT; RESET ROLE; RESET ALL; CLOSE ALL; DEALLOCATE ALL; DISCARD TEMP; DISCARD SEQUENCES';

async function* checkedData(file: string, data: NonNullable<Statement['data']>): AsyncIterable<string> {
  let { line } = data;
  for await (const chunk of data.chunks) {
    const invalid = findRawByte(chunk);
    if (invalid !== -1) throw invalidBytes({ file, line: line + countLines(chunk, 0, invalid) });
    line += countLines(chunk);
    yield chunk;
  }
}

/** The server would refuse invalid bytes too, but without their line. */
function requireUtf8(statement: Statement): Statement {
  const { text, place, data } = statement;
  const invalid = findRawByte(text);
  if (invalid !== -1) throw invalidBytes(placeIn(statement, invalid));
  return place && data ? { ...statement, data: { line: data.line, chunks: checkedData(place.file, data) } } : statement;
}

function refuseZeroByte(statement: Statement): void {
  const zero = statement.text.indexOf('\0');
  if (zero === -1) return;
  throw new Failure('This line has a zero byte, which SQL cannot hold.', { place: placeIn(statement, zero) });
}

/** Runs scripts on a connection that the caller opened, and closes. */
export function sessionOn(client: Client): SqlSession {
  const reported = new Map<string, string>();
  client.connection.on('parameterStatus', (status) => reported.set(status.parameterName, status.parameterValue));
  const isUtf8 = (): boolean => /^(?:UTF8|UNICODE)$/.test(reported.get('client_encoding') ?? 'UTF8');

  async function execute(statement: Statement): Promise<Rows[]> {
    refuseZeroByte(statement);
    try {
      return await exchange(client, isUtf8() ? requireUtf8(statement) : statement);
    } catch (error) {
      throw scriptError([statement], 0, error);
    }
  }

  async function executeTogether(statements: Statement[]): Promise<void> {
    statements.forEach(refuseZeroByte);
    const text = statements.map((statement) => requireUtf8(statement).text).join(SEPARATOR);
    let completed = 0;
    try {
      await exchange(client, { text }, () => completed++);
    } catch (error) {
      throw scriptError(statements, completed, error);
    }
  }

  async function speakUtf8(): Promise<void> {
    if (!isUtf8()) await execute({ text: "SET client_encoding = 'UTF8'" });
  }

  return {
    dialect: postgresDialect,
    execute,
    executeTogether,
    inTransaction: () => client.getTransactionStatus() !== 'I',
    backslashEscapes: () => reported.get('standard_conforming_strings') === 'off',
    speakUtf8,
    async reset() {
      await execute({ text: RESET });
    },
  };
}

const CANCEL_MS = 1000;

export const sqlEngine: SqlEngine = {
  dialect: postgresDialect,
  dumps: async () => (await import('./dumps/index.ts')).dumps,
  changesLogins: /\bALTER\s+(?:ROLE|USER)\b[^;]*\b(?:PASSWORD|NOLOGIN)\b|^UPDATE\s+(?:pg_catalog\.)?pg_authid\b/i,
  loginRenewal: ({ user, admin }) => [
    QUIETLY,
    renewalSql([admin.username, user.username], user.password, admin.password),
  ],
  async open(login, signal) {
    const { connect } = await import('./connect.ts');
    signal.throwIfAborted();
    const cut = new AbortController();
    let client: Client | undefined;
    // Only the error of a cancelled query shows which of its statements was running.
    const stop = (): void => {
      if (client) requestCancel(login, client);
      setTimeout(() => cut.abort(signal.reason), client ? CANCEL_MS : 0).unref();
    };
    const close = async (): Promise<void> => {
      await client?.end();
      signal.removeEventListener('abort', stop);
    };
    signal.addEventListener('abort', stop);
    try {
      client = await connect(login, cut.signal);
      const session = sessionOn(client);
      // The value at login was reported before anything listened, so the server is made to report it again.
      await session.execute({ text: 'SET standard_conforming_strings = on' });
      await session.execute({ text: 'RESET standard_conforming_strings' });
      return { ...session, close };
    } catch (error) {
      await close();
      throw error;
    }
  },
};
