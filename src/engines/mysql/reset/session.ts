import type { Database } from '../../../base/database.ts';
import type { Task } from '../../../base/task.ts';
import { type Client, quoteText, withClient } from '../connect.ts';

/** Takes back any row that the server holds: zero keys, impossible dates, and an enum's value for "invalid". */
export const OWN_SETTINGS =
  "SET NAMES utf8mb4, sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES', time_zone = '+00:00'";

/** What was seeded is not judged again, and nothing is added to it. Each version has only some of these. */
const LENIENCE = {
  foreign_key_checks: 0,
  check_constraint_checks: 0,
  innodb_strict_mode: 0,
  sql_safe_updates: 0,
  sql_require_primary_key: 0,
  sql_generate_invisible_primary_key: 0,
  restrict_fk_on_non_standard_key: 0,
  explicit_defaults_for_timestamp: 1,
  // MySQL 8 would answer from a cache that is up to a day old.
  information_schema_stats_expiry: 0,
  sql_quote_show_create: 1,
  autocommit: 1,
  lock_wait_timeout: 20,
};

export interface Session {
  client: Client;
  mariadb: boolean;
  /** Those variables of `LENIENCE` that a session can set on this server. */
  variables: Set<string>;
}

export async function select<Row>(client: Client, sql: string, values: unknown[] = []): Promise<Row[]> {
  return (await client.query(sql, values))[0] as Row[];
}

/** Connects as the administrator, to no database: the user's may be gone. */
export function withSession<T>(database: Database, task: Task, use: (session: Session) => Promise<T>): Promise<T> {
  async function prepared(client: Client): Promise<T> {
    const [server] = await select<{ version: string }>(client, 'SELECT VERSION() AS version');
    await client.query(OWN_SETTINGS);
    const variables = new Set<string>();
    for (const [name, value] of Object.entries(LENIENCE)) {
      await client.query(`SET ${name} = ${value}`).then(
        () => variables.add(name),
        () => {},
      );
    }
    return use({ client, mariadb: /mariadb/i.test(server?.version ?? ''), variables });
  }
  return withClient({ ...database.admin, database: '' }, task.signal, prepared, { multipleStatements: true });
}

/** One SELECT for each schema. MariaDB opens only the named database when it is given a single name. */
export function inEachSchema(schemas: { name: string }[], query: (schema: string) => string): string {
  return schemas.map(({ name }) => query(quoteText(name))).join(' UNION ALL ');
}
