import { literal } from '../../sql/quoting/mysql.ts';

/** What a running server keeps in its data directory, and makes anew at each start. */
export const TEMPORARY_FILES = ['ibtmp1', '*.pid', '*.sock.lock', '*.ibt'];

/** Makes `literal` and `account` right whatever SQL mode the server has. */
export const PLAIN_MODE = "SET SESSION sql_mode = ''";

export const account = (username: string, host = '%'): string => `${literal(username)}@${literal(host)}`;

/** The statements that give the administrator and the user this password. */
export function renewalStatements(username: string, password: string): string[] {
  const accounts = new Set([account('root', 'localhost'), account('root'), account(username)]);
  const changes = [...accounts].map((name) => `ALTER USER IF EXISTS ${name} IDENTIFIED BY ${literal(password)}`);
  return ['SET NAMES utf8mb4', PLAIN_MODE, ...changes];
}

/** The same for `--init-file`, which reads one statement a line. */
export function renewalSql(username: string, password: string): string {
  return renewalStatements(username, password)
    .map((statement) => `${statement};\n`)
    .join('');
}
