import type { Database, Login } from '../../base/database.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import { literal, quoteName } from '../../sql/quoting/mysql.ts';

/** What a running server keeps in its data directory, and makes anew at each start. */
export const TEMPORARY_FILES = ['ibtmp1', '*.pid', '*.sock.lock', '*.ibt'];

/** Makes `literal` and `account` right whatever SQL mode the server has. */
export const PLAIN_MODE = "SET SESSION sql_mode = ''";

export const account = (username: string, host = '%'): string => `${literal(username)}@${literal(host)}`;

export function grants(spec: DatabaseSpec): string[] {
  const user = account(spec.username);
  if (spec.superuser) return [`GRANT ALL ON *.* TO ${user} WITH GRANT OPTION`];
  // In a grant, a database's name is a pattern.
  const databases = [spec.database, ...spec.schemas, ...(spec.extraDatabases ?? [])];
  return databases.map((name) => `GRANT ALL ON ${quoteName(name.replaceAll('_', '\\_'))}.* TO ${user}`);
}

/** The statements that give the administrator and the user their passwords. */
export function renewalStatements({ username, adminPassword }: DatabaseSpec, password: string): string[] {
  const ofRoot = username === 'root' ? password : (adminPassword ?? password);
  const passwords = new Map([
    [account('root', 'localhost'), ofRoot],
    [account('root'), ofRoot],
    [account(username), password],
  ]);
  const changes = [...passwords].map(([name, text]) => `ALTER USER IF EXISTS ${name} IDENTIFIED BY ${literal(text)}`);
  return ['SET NAMES utf8mb4', PLAIN_MODE, ...changes];
}

/** The same for `--init-file`, which reads one statement a line. */
export function renewalSql(spec: DatabaseSpec, password: string): string {
  return renewalStatements(spec, password)
    .map((statement) => `${statement};\n`)
    .join('');
}

/** After a script that may have dropped those accounts, or written to the grant tables, which a restart would read. */
export function loginRenewal({ spec, user, admin }: Database): string[] {
  const create = ({ username, password }: Login): string =>
    `CREATE USER IF NOT EXISTS ${account(username)} IDENTIFIED BY ${literal(password)}`;
  return [
    PLAIN_MODE,
    'FLUSH PRIVILEGES',
    create(admin),
    create(user),
    ...grants(spec),
    ...renewalStatements(spec, user.password),
  ];
}
