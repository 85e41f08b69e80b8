import type { RowDataPacket } from 'mysql2';
import type { Database, Login } from '../../base/database.ts';
import { codeOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { quoteName } from '../../sql/quoting/mysql.ts';
import { passwordOfOthers } from '../accounts.ts';
import { type Client, withClient } from './connect.ts';

const CHANGING_BY_THEMSELVES = /^(gtid_|innodb_(buffer_pool_(dump|load)_|lru_scan))/;

const globalsAtStart = new WeakMap<Database, Map<string, string>>();

async function select(client: Client, sql: string): Promise<string[][]> {
  const [rows] = await client.query<RowDataPacket[][]>({ sql, rowsAsArray: true });
  return rows.map((row) => row.map(String));
}

async function globals(client: Client): Promise<Map<string, string>> {
  return new Map((await select(client, 'SHOW GLOBAL VARIABLES')).map(([name = '', value = '']) => [name, value]));
}

/** Remembers the server's variables before any of the user's scripts has run. */
export async function noteGlobals(database: Database, client: Client): Promise<void> {
  globalsAtStart.set(database, await globals(client));
}

async function volatileTable(client: Client): Promise<string | undefined> {
  const tables = await select(
    client,
    `SELECT table_schema, table_name, table_type, create_options FROM information_schema.tables
     WHERE table_schema NOT IN ('mysql', 'sys', 'information_schema', 'performance_schema')
       AND table_schema NOT LIKE 'dbrig\\_%'
       AND (engine = 'MEMORY' OR table_type = 'SEQUENCE' OR create_options LIKE '%DIRECTORY=%')`,
  );
  for (const [schema = '', name = '', type, options] of tables) {
    if (options?.includes('DIRECTORY=')) return `the table ${name} has a folder of its own`;
    const drawn = type === 'SEQUENCE' ? 'WHERE cache_size > 1 AND next_not_cached_value <> start_value' : '';
    const found = await select(client, `SELECT 1 FROM ${quoteName(schema)}.${quoteName(name)} ${drawn} LIMIT 1`);
    if (found.length === 0) continue;
    return drawn ? `the sequence ${name} holds cached values; make it NOCACHE` : `the MEMORY table ${name} has rows`;
  }
  return undefined;
}

export function volatile(database: Database, { signal }: Task): Promise<string | undefined> {
  const accepts = (login: Login): Promise<boolean> =>
    withClient({ ...login, database: '' }, signal, async () => true).catch(
      (error) => codeOf(error) !== 'ER_ACCESS_DENIED_ERROR',
    );
  return withClient({ ...database.admin, database: '' }, signal, async (client) => {
    const now = await globals(client);
    if (/^(5\.|10\.[0-2]\.)/.test(now.get('version') ?? '')) return 'this version forgets auto-increment counters';
    if (
      now.get('init_file') &&
      [...Object.keys(database.spec.settings), ...database.spec.command].some((option) => /init.file/.test(option))
    ) {
      return 'the server has an init file of its own';
    }
    const before = globalsAtStart.get(database) ?? now;
    const changed = [...now.keys()].find(
      (name) => before.get(name) !== now.get(name) && !CHANGING_BY_THEMSELVES.test(name),
    );
    if (changed) return `a script changed ${changed} with SET GLOBAL; put it in "settings"`;
    const accounts = async (): Promise<string[]> =>
      (await select(client, "SELECT user FROM mysql.user WHERE host = '%'")).flat();
    return (await volatileTable(client)) ?? passwordOfOthers(database, accounts, accepts);
  });
}
