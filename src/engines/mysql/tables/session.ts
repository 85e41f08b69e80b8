import type { Connection } from 'mysql2';
import type { FieldPacket, ResultSetHeader } from 'mysql2/promise';
import type { Database } from '../../../base/database.ts';
import {
  blocked,
  LOCK_WAIT_SECONDS,
  nameList,
  Refusal,
  type Selected,
  type TableSession,
  valueLists,
  type WithTables,
} from '../../../datasets/tables/session.ts';
import { type Client, withClient } from '../connect.ts';
import { SCRIPT_OPTIONS, sessionOn } from '../session.ts';
import { type MysqlTable, readCatalogue } from './catalogue.ts';
import { literal, textOf } from './values.ts';

const LOCK_TIMEOUT = 1205;
/** This one rolls the whole transaction back. */
const DEADLOCK = 1213;
/** Hibernate hands out this many ids, by default, that end with the value that it reads. */
const HIBERNATE_POOL = 50;
const ROWS_AT_ONCE = 2000;

/** An id of 0 stays 0, and a value that does not fit is an error. */
const OWN_SETTINGS = `
  SET NAMES utf8mb4, sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO', time_zone = '+00:00', sql_safe_updates = 0,
    autocommit = 0, foreign_key_checks = 1, unique_checks = 1,
    lock_wait_timeout = ${LOCK_WAIT_SECONDS}, innodb_lock_wait_timeout = ${LOCK_WAIT_SECONDS}`;

type Answer = (Buffer | null)[][] | ResultSetHeader;

const RAW = { rowsAsArray: true, typeCast: false };
const toTexts = (row: (Buffer | null)[]): Selected => row.map((value) => value?.toString() ?? null);

function explained(error: unknown): unknown {
  if (!(error instanceof Error && 'sqlMessage' in error && 'errno' in error) || error.errno === DEADLOCK) return error;
  if (error.errno === LOCK_TIMEOUT) return blocked(error);
  return new Refusal(`${error.message.replace(/ at row \d+$|\.$/, '')}.`, { cause: error });
}

function tableSession(client: Client, { spec, user }: Database): TableSession {
  async function run(sql: string): Promise<[Answer, FieldPacket[] | undefined]> {
    try {
      return (await client.query({ sql, ...RAW })) as [Answer, FieldPacket[]];
    } catch (error) {
      throw explained(error);
    }
  }

  async function query(sql: string): Promise<Selected[]> {
    const [answer] = await run(sql);
    return Array.isArray(answer) ? answer.map(toTexts) : [];
  }

  const own = [user.database, ...spec.schemas];
  const isCopy = (name: string): boolean => own.some((original) => original === name.replace(/_\d+$/, ''));

  return {
    query,
    literal,
    textOf,
    catalogue: () => readCatalogue(query, own, isCopy),
    describe: async (sql) => (await run(sql))[1]?.map(({ name }) => name) ?? [],

    async beginReading() {
      await run('COMMIT; SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; START TRANSACTION READ ONLY');
    },

    async *stream(sql) {
      const { connection } = client as unknown as { connection: Connection };
      let rows: Selected[] = [];
      try {
        for await (const row of connection.query({ sql, ...RAW }).stream()) {
          if (rows.push(toTexts(row)) < ROWS_AT_ONCE) continue;
          yield rows;
          rows = [];
        }
      } catch (error) {
        throw explained(error);
      }
      yield rows;
    },

    async insert(table, columns, rows) {
      // Where an id may be 0, DEFAULT gives that, and only NULL draws a number.
      for (const [at, column] of columns.entries()) {
        if (column === (table as MysqlTable).counter) for (const row of rows) row[at] ??= null;
      }
      await run(`INSERT INTO ${table.sql} (${nameList(columns)}) VALUES ${valueLists({ literal }, columns, rows)}`);
    },

    async update(_table, statements) {
      const [answers] = await run(`${statements.join(';')}; DO 0`);
      // The first number of the server's remark is that of the rows matched, whether or not they changed.
      const found = (answer: Answer): boolean =>
        Array.isArray(answer) ? answer.length > 0 : answer.affectedRows > 0 || /^\D*[1-9]/.test(answer.info);
      return (answers as unknown as Answer[]).slice(0, -1).map(found);
    },

    async withoutForeignKeys(_tables, work) {
      await run('SET foreign_key_checks = 0');
      await work();
      await run('SET foreign_key_checks = 1');
    },

    async advanceSequences(table) {
      const { counterTable } = table as MysqlTable;
      if (counterTable) {
        const reached = `COALESCE((SELECT MAX(${counterTable.column.sql}) FROM ${table.sql}) + ${HIBERNATE_POOL}, next_val)`;
        await run(`UPDATE ${counterTable.sql} SET next_val = GREATEST(next_val, ${reached})`);
      }
      for (const { column, sql } of (table as MysqlTable).sequences) {
        const [[largest] = []] = await query(`SELECT MAX(${column.sql}) FROM ${table.sql}`);
        if (largest) await run(`DO SETVAL(${sql}, ${largest})`);
      }
    },

    async lend(work) {
      const script = await sessionOn(client, user);
      await script.reset();
      await work(script);
      await script.execute({ text: 'UNLOCK TABLES' });
      await script.reset();
      await run(OWN_SETTINGS);
      if (!script.inTransaction()) await run('BEGIN');
    },
  };
}

export const withTables: WithTables = (database, signal, use) =>
  withClient(
    database.user,
    signal,
    async (client) => {
      await client.query(OWN_SETTINGS);
      return use(tableSession(client, database));
    },
    SCRIPT_OPTIONS,
  );
