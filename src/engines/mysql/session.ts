import type { ConnectionOptions } from 'mysql2/promise';
import type { Login } from '../../base/database.ts';
import { mysqlDialect } from '../../sql/mysql.ts';
import { placeIn, type Rows, type SqlEngine, type SqlSession, type Statement } from '../../sql/session.ts';
import { findRawByte } from '../../text/raw-bytes.ts';
import { invalidBytes } from '../../text/read.ts';
import type { Client } from './connect.ts';
import { exchange, serverStatus } from './exchange.ts';
import { loginRenewal } from './renewal.ts';
import { errorNumber, scriptError } from './script-error.ts';

/** What makes a connection behave as the mysql client's does. IGNORE_SPACE would be stored with every routine. */
export const SCRIPT_OPTIONS: ConnectionOptions = {
  multipleStatements: true,
  flags: ['-IGNORE_SPACE', '-FOUND_ROWS', '-LOCAL_FILES'],
};

const IN_TRANSACTION = 0x1;
const NO_BACKSLASH_ESCAPES = 0x200;

/** The driver logs in with a collation of its own choice, and the client with the server's default. */
const SET_NAMES = 'SET NAMES utf8mb4';
const MAY_SWITCH = /^(?:\/\*M?!\d*\s*)?(?:USE\b|SET\b.*\b(?:NAMES|CHARSET|CHARACTER\s+SET|character_set_client)\b)/is;
const INSERT = /^(?:INSERT|REPLACE)\b/i;
/** The errors and warnings for bytes that a text column or a conversion cannot take. */
const BAD_TEXT = new Set([1265, 1366, 1977, 3854]);
/** The protocol's reset would roll a transaction back, so inside one the settings that dumps change are put back. */
const RESET_IN_TRANSACTION = `${SET_NAMES}, ${[
  'sql_mode',
  'time_zone',
  'foreign_key_checks',
  'unique_checks',
  'sql_safe_updates',
  'auto_increment_increment',
  'auto_increment_offset',
]
  .map((name) => `${name} = @@GLOBAL.${name}`)
  .join(', ')}`;

/** In a UTF-8 session, other bytes are right only as values of binary columns, which is how dumps write them. */
async function insertBinary(client: Client, statement: Statement, offset: number): Promise<Rows[]> {
  const refusal = invalidBytes(placeIn(statement, offset));
  if (!INSERT.test(statement.text)) throw refusal;
  const results = await exchange(client, statement.text).catch((error) => {
    throw BAD_TEXT.has(errorNumber(error)) ? refusal : error;
  });
  // Dumps turn strict mode off, and the server then stores question marks and only warns.
  const [warnings] = await exchange(client, 'SHOW WARNINGS');
  if (warnings?.rows.some(([, code]) => BAD_TEXT.has(Number(code)))) throw refusal;
  return results;
}

/** Runs scripts on a connection that the caller opened with `SCRIPT_OPTIONS`, and closes. */
export async function sessionOn(client: Client, login: Login): Promise<SqlSession> {
  const inTransaction = (): boolean => (serverStatus(client) & IN_TRANSACTION) !== 0;
  let isUtf8 = true;
  let database = login.database;

  async function execute(statement: Statement): Promise<Rows[]> {
    try {
      const raw = isUtf8 ? findRawByte(statement.text) : -1;
      const results = await (raw === -1 ? exchange(client, statement.text) : insertBinary(client, statement, raw));
      if (MAY_SWITCH.test(statement.text)) {
        const [state] = await exchange(client, 'SELECT HEX(@@character_set_client), HEX(DATABASE())');
        const [charset = '', name = ''] = state?.rows[0]?.map((hex) => Buffer.from(hex ?? '', 'hex').toString()) ?? [];
        [isUtf8, database] = [charset.startsWith('utf8'), name];
      }
      return results;
    } catch (error) {
      throw scriptError(statement, error);
    }
  }

  await execute({ text: SET_NAMES });
  return {
    dialect: mysqlDialect,
    execute,
    inTransaction,
    backslashEscapes: () => (serverStatus(client) & NO_BACKSLASH_ESCAPES) === 0,
    otherDatabase: () => (database === login.database || database === '' ? undefined : database),
    async speakUtf8() {
      if (!isUtf8) await execute({ text: SET_NAMES });
    },
    async reset() {
      if (inTransaction()) {
        await execute({ text: `USE ${mysqlDialect.quoteName(login.database)}` });
        await execute({ text: RESET_IN_TRANSACTION });
      } else {
        // Unlike the protocol's plain reset, this also restores the role and the current database.
        await client.changeUser({ user: login.username, password: login.password, database: login.database });
        await exchange(client, SET_NAMES);
        [isUtf8, database] = [true, login.database];
      }
    },
  };
}

export const sqlEngine: SqlEngine = {
  dialect: mysqlDialect,
  dumps: async () => (await import('./dumps.ts')).dumps,
  changesLogins:
    /^(?:\/\*M?!\d*\s*)?(?:(?:ALTER|DROP|RENAME|CREATE\s+OR\s+REPLACE)\s+USER\b|SET\s+PASSWORD\b|GRANT\b.*\bIDENTIFIED\b|USE\s+`?mysql\b|(?:UPDATE|INSERT|REPLACE|DELETE|TRUNCATE)\b[^(]*\bmysql`?\.)/is,
  loginRenewal,
  async open(login, signal) {
    const { connect } = await import('./connect.ts');
    const client = await connect(login, signal, SCRIPT_OPTIONS);
    return { ...(await sessionOn(client, login)), close: () => client.end().catch(() => client.destroy()) };
  },
};
