import type { Database } from '../../../base/database.ts';
import type { Task } from '../../../base/task.ts';
import { type Client, quoteText, withClient } from '../connect.ts';

/** Takes back any row that the server holds, zero keys and impossible dates included, and alters none silently. */
const SQL_MODE = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES,STRICT_ALL_TABLES';

export interface Session {
  client: Client;
  mariadb: boolean;
  /** MySQL 8 answers information_schema from a cache that is up to a day old. */
  cachesStatistics: boolean;
}

export async function select<Row>(client: Client, sql: string, values: unknown[] = []): Promise<Row[]> {
  return (await client.query(sql, values))[0] as Row[];
}

export async function useOwnSettings(client: Client): Promise<void> {
  await client.query(`SET NAMES utf8mb4, sql_mode = '${SQL_MODE}', time_zone = '+00:00'`);
}

/** Connects as the administrator, to no database: the user's may be gone. */
export function withSession<T>(database: Database, task: Task, use: (session: Session) => Promise<T>): Promise<T> {
  return withClient({ ...database.admin, database: '' }, task.signal, async (client) => {
    const [server] = await select<{ version: string }>(client, 'SELECT VERSION() AS version');
    const mariadb = /mariadb/i.test(server?.version ?? '');
    const cachesStatistics = !mariadb && !server?.version.startsWith('5.');
    await useOwnSettings(client);
    await client.query(`
      SET autocommit = 1, foreign_key_checks = 0, lock_wait_timeout = 20, sql_safe_updates = 0,
        sql_quote_show_create = 1 ${cachesStatistics ? ', information_schema_stats_expiry = 0' : ''}`);
    // The server may demand a key of every table, or invent one. Copies of rows have none, and not every version asks.
    for (const setting of ['sql_require_primary_key', 'sql_generate_invisible_primary_key']) {
      if (!mariadb) await client.query(`SET ${setting} = 0`).catch(() => {});
    }
    return use({ client, mariadb, cachesStatistics });
  });
}

/** One SELECT for each schema. MariaDB opens only the named database when it is given a single name. */
export function inEachSchema(schemas: { name: string }[], query: (schema: string) => string): string {
  return schemas.map(({ name }) => query(quoteText(name))).join(' UNION ALL ');
}
