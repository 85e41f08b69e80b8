import type { Database } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import type { SqlSession } from '../../sql/session.ts';
import { RAW } from '../values/markers.ts';
import type { Catalogue, Column, Table } from './catalogue.ts';

/** A value as a `Converter` gives it. Undefined stands for the column's default. */
export type Cell = string | null | undefined;
export type Selected = (string | null)[];

export const LOCK_WAIT_SECONDS = 20;

/** The server's objection to a statement, in its words. */
export class Refusal extends Failure {}

export function blocked(cause: unknown): Failure {
  return new Failure(`An open transaction on another connection has held a lock for ${LOCK_WAIT_SECONDS} s.`, {
    hint: 'Commit it or roll it back first.',
    cause,
  });
}

/** A connection on which times are UTC and the server alters no value silently. */
export interface TableSession {
  catalogue(): Promise<Catalogue>;
  /** Starts a transaction that sees one moment and cannot write. */
  beginReading(): Promise<void>;
  /** The rows of one statement, if it has any. */
  query(sql: string): Promise<Selected[]>;
  /** As `query`, a few rows at a time, inside a transaction. */
  stream(sql: string): AsyncIterable<Selected[]>;
  /** The names of a query's columns. */
  describe(sql: string): Promise<string[]>;
  literal(column: Column, text: string): string;
  /** An expression for a column's value, as text that its `Converter` reads back. */
  textOf(column: Column, reference: string): string;
  /** Inserts all rows, in order, or none. After a `Refusal` the transaction goes on. */
  insert(table: Table, columns: Column[], rows: Cell[][]): Promise<void>;
  /** Runs UPDATE, DELETE or SELECT statements, and says of each whether it found a row. After a `Refusal` the transaction goes on. */
  update(table: Table, statements: string[]): Promise<boolean[]>;
  /** Foreign keys neither check nor cascade what `work` writes to these tables. Triggers still fire. */
  withoutForeignKeys(tables: Table[], work: () => Promise<void>): Promise<void>;
  /** Moves the table's sequences past its largest values, and never back. */
  advanceSequences(table: Table): Promise<void>;
  /** Where the connection is not the user's: lets the user write to a table that it made. */
  shareWithUser?(table: Table): Promise<void>;
  /** Lends the connection to the user's SQL, with the user's rights and settings. */
  lend(work: (session: SqlSession) => Promise<void>): Promise<void>;
}

/** Closing the connection, when `use` ends, rolls back what was not committed. */
export type WithTables = <T>(
  database: Database,
  signal: AbortSignal,
  use: (session: TableSession) => Promise<T>,
) => Promise<T>;

/** Whether a cell is an SQL expression. Such a row is written by itself, with the rights of the database's user. */
export const isRaw = (cell: unknown): cell is `${string}=${string}` => typeof cell === 'string' && cell.startsWith(RAW);

export function sqlValue(session: Pick<TableSession, 'literal'>, column: Column, cell: Cell): string {
  if (isRaw(cell)) return `/*${RAW}*/ ${cell.slice(RAW.length)}\n`;
  return cell === undefined ? 'DEFAULT' : cell === null ? 'NULL' : session.literal(column, cell);
}

/** `(1, 'a'), (2, DEFAULT)`. */
export function valueLists(session: Pick<TableSession, 'literal'>, columns: Column[], rows: Cell[][]): string {
  return rows.map((row) => `(${columns.map((column, at) => sqlValue(session, column, row[at])).join()})`).join();
}

export function nameList(columns: Column[]): string {
  return columns.map((column) => column.sql).join(', ');
}
