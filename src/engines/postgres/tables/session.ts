import pg from 'pg';
import { Failure } from '../../../base/errors.ts';
import type { Column, Table } from '../../../datasets/tables/catalogue.ts';
import {
  blocked,
  LOCK_WAIT_SECONDS,
  Refusal,
  type Selected,
  type TableSession,
  type WithTables,
} from '../../../datasets/tables/session.ts';
import { RAW } from '../../../datasets/values/markers.ts';
import { quoteName, quoteText } from '../../../sql/quoting/postgres.ts';
import type { Rows, Statement } from '../../../sql/session.ts';
import { type Client, withClient } from '../connect.ts';
import { exchange } from '../exchange.ts';
import { sessionOn } from '../session.ts';
import { FAMILIES, type PostgresTable, readCatalogue } from './catalogue.ts';
import { insertion, literal } from './insert.ts';

const LOCK_TIMEOUT = '55P03';
const ROWS_AT_ONCE = 2000;

/** In the order YMD, a date such as 03/04/2024 inside a range or a record is an error and not a guess. */
const OWN_SETTINGS = `
  SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET IntervalStyle = postgres; SET bytea_output = hex;
  SET extra_float_digits = 3; SET lc_monetary = 'C'; SET standard_conforming_strings = on;
  SET default_transaction_read_only = off; SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0;
  SET lock_timeout = '${LOCK_WAIT_SECONDS}s';
  SELECT set_config('jit', 'off', false) WHERE current_setting('jit', true) IS NOT NULL`;

/** What a login as the user would have set. */
const settingsOf = (username: string): string => `
  SELECT set_config(split_part(setting, '=', 1), substr(setting, strpos(setting, '=') + 1), false)
  FROM pg_db_role_setting JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) AS setting
  WHERE rolname = ${quoteText(username)} AND setting !~ '^role='
    AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
  ORDER BY setdatabase`;

/** `$user` would name another schema for the administrator. */
const pathOf = (username: string): string => `
  SET ROLE ${quoteName(username)};
  SELECT set_config('search_path', coalesce(string_agg(quote_ident(name), ', '), ''), false)
  FROM unnest(current_schemas(false)) AS name;
  RESET ROLE`;

/** A foreign key is a set of triggers, on the two tables and their partitions. */
const keyTriggersOf = (tables: Table[]): string => `
  WITH RECURSIVE ${FAMILIES}
  SELECT format('ALTER TABLE ONLY %s', tgrelid::regclass), string_agg(format('DISABLE TRIGGER %I', tgname), ', '),
    string_agg(format('ENABLE TRIGGER %I', tgname), ', ')
  FROM pg_trigger JOIN pg_constraint k ON k.oid = tgconstraint JOIN families ON id = tgrelid
  JOIN pg_class c ON c.oid = tgrelid
  WHERE contype = 'f' AND relkind = 'r' AND tgenabled = 'O' AND family = ANY ('{${tables.map((table) => table.family)}}')
  GROUP BY tgrelid ORDER BY tgrelid`;

function explained(error: unknown): unknown {
  if (!(error instanceof pg.DatabaseError) || error.severity !== 'ERROR') return error;
  if (error.code === LOCK_TIMEOUT) return blocked(error);
  const column = /^COPY .*?, line \d+, (column .*?):/m.exec(error.where ?? '')?.[1];
  const message = `${error.message}${column ? ` (${column})` : ''}.${error.detail ? ` ${error.detail}` : ''}`;
  return new Refusal(message, { hint: error.hint, cause: error });
}

function textOf({ type }: Column, reference: string): string {
  if (type === 'money') return `${reference}::numeric::text`;
  // A cast to text would give the mask of an address that has none.
  if (type === 'inet') return reference;
  if (!/^timestamp.* with time zone$/.test(type)) return `${reference}::text`;
  // The offset has four digits, as DbUnit wants it.
  return `regexp_replace(${reference}::text, '^(\\d{4}-.*)\\+00$', '\\1 +0000')`;
}

function tableSession(client: Client, username: string): TableSession & { prepare(): Promise<unknown> } {
  const script = sessionOn(client);
  const prepare = (): Promise<unknown> => run(`${settingsOf(username)}; ${OWN_SETTINGS}; ${pathOf(username)}`);
  const query = async (sql: string): Promise<Selected[]> => (await run(sql)).at(-1)?.rows ?? [];

  async function run(text: string, data?: Statement['data']): Promise<Rows[]> {
    try {
      return await exchange(client, { text, data });
    } catch (error) {
      throw explained(error);
    }
  }

  /** The results of `text`, which a failure undoes without ending the transaction. */
  async function attempt(table: Table, text: string, data?: Statement['data']): Promise<Rows[]> {
    const role = (table as PostgresTable).isOpenToUser || text.includes(RAW) ? quoteName(username) : 'NONE';
    try {
      // A syntax error in a data set's own SQL would keep a savepoint in the same query from being made.
      const isRaw = text.includes(RAW);
      if (isRaw) await run('SAVEPOINT dbrig');
      const results = await run(
        `${isRaw ? 'SELECT' : 'SAVEPOINT dbrig'}; SET ROLE ${role}; ${text}; RESET ROLE; RELEASE dbrig`,
        data,
      );
      return results.slice(2, -2);
    } catch (error) {
      if (error instanceof Refusal) await run('ROLLBACK TO dbrig; RELEASE dbrig');
      throw error;
    }
  }

  /** As a replica, the session keeps the user's event triggers quiet. */
  async function alter(statements: string[]): Promise<void> {
    if (statements.length === 0) return;
    await run(`SET LOCAL session_replication_role = replica; ${statements.join(';')}; RESET session_replication_role`);
  }

  return {
    prepare,
    query,
    literal,
    textOf,
    catalogue: () => readCatalogue(client, username),
    describe: async (sql) => (await run(sql)).at(-1)?.columns ?? [],

    async beginReading() {
      await run('BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY');
    },

    async *stream(sql) {
      await run(`DECLARE dbrig NO SCROLL CURSOR FOR ${sql}`);
      for (let more = true; more; ) {
        const rows = await query(`FETCH ${ROWS_AT_ONCE} FROM dbrig`);
        more = rows.length === ROWS_AT_ONCE;
        yield rows;
      }
      await run('CLOSE dbrig');
    },

    async insert(table, columns, rows) {
      const { text, data } = insertion(table as PostgresTable, columns, rows);
      await attempt(table, text, data);
    },

    async update(table, statements) {
      const text = statements.map((sql) => (/^(UPDATE|DELETE)/.test(sql) ? `${sql} RETURNING 1` : sql)).join(';');
      return (await attempt(table, text)).map(({ rows }) => rows.length > 0);
    },

    async withoutForeignKeys(tables, work) {
      const switches = await query(keyTriggersOf(tables));
      await alter(switches.map(([table, off]) => `${table} ${off}`));
      await work();
      // A table cannot be altered while it has deferred checks to run.
      await run('SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED').catch((cause) => {
        throw cause instanceof Refusal
          ? new Failure(`A deferred constraint fails: ${cause.message}`, { cause })
          : cause;
      });
      await alter(switches.map(([table, , on]) => `${table} ${on}`));
    },

    async advanceSequences(table) {
      const { sequences, isOld } = table as PostgresTable;
      for (const { column, sql } of sequences) {
        const parameters = isOld
          ? `(SELECT min_value, max_value, increment_by FROM ${sql}) own (seqmin, seqmax, seqincrement)`
          : `(SELECT * FROM pg_sequence WHERE seqrelid = ${quoteText(sql)}::regclass) own`;
        const [[value] = []] = await query(`
          SELECT greatest(seqmin, least(seqmax, reached))::bigint FROM ${parameters}, ${sql}, LATERAL (
            SELECT CASE WHEN seqincrement > 0 THEN (SELECT max(${column.sql}) FROM ${table.sql})
              ELSE (SELECT min(${column.sql}) FROM ${table.sql}) END::numeric AS reached) ends
          WHERE (reached - last_value) * sign(seqincrement) >= is_called::int`);
        // After RESTART, a rollback also undoes setval.
        if (value) await alter([`ALTER SEQUENCE ${sql} RESTART`, `SELECT setval(${quoteText(sql)}, ${value})`]);
      }
    },

    async shareWithUser(table) {
      await alter([`GRANT INSERT ON ${table.sql} TO ${quoteName(username)}`]);
    },
    async lend(work) {
      await run(`RESET ALL; ${settingsOf(username)}; SET SESSION AUTHORIZATION ${quoteName(username)}`);
      await work(script);
      await script.reset();
      await prepare();
    },
  };
}

/** Only the administrator can switch foreign keys off, and sees past row-level security. */
export const withTables: WithTables = ({ admin, user }, signal, use) =>
  withClient(admin, signal, async (client) => {
    const session = tableSession(client, user.username);
    await session.prepare();
    return use(session);
  });
