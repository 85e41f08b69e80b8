import driver from 'cassandra-driver';
import type { Queries, QueryResult } from '../capabilities.ts';
import { withSession } from './connect.ts';
import { statementsOf } from './cql.ts';
import { enter, runStatement } from './run.ts';

const FLOAT = 8;

/** The shortest decimal that is this 32-bit number. */
function floatText(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}

function itemsOf(value: unknown): unknown[] | undefined {
  if (value instanceof driver.types.Tuple) return value.elements;
  return typeof value === 'object' && value !== null && Symbol.iterator in value
    ? [...(value as unknown[])]
    : undefined;
}

/** A value's text, or for a collection the structure of its values' texts. Fixtures read both back. */
function plain(value: unknown): unknown {
  if (value === null || ['string', 'number', 'boolean'].includes(typeof value)) return value;
  if (Buffer.isBuffer(value)) return `0x${value.toString('hex')}`;
  if (value instanceof Date) return value.toJSON();
  const entries =
    value instanceof Map
      ? [...value]
      : Object.getPrototypeOf(value) === Object.prototype && Object.entries(value as object);
  if (entries) return Object.fromEntries(entries.map(([key, item]) => [textOf(key), plain(item)]));
  return itemsOf(value)?.map(plain) ?? String(value);
}

function textOf(value: unknown): string | null {
  const shown = plain(value ?? null);
  return shown === null ? null : typeof shown === 'object' ? JSON.stringify(shown) : String(shown);
}

export const queries: Queries = {
  async query({ user }, text, { signal }) {
    const statements = statementsOf(text);
    return withSession(user, signal, async (session) => {
      await enter(session, user.database);
      const results: QueryResult[] = [];
      for (const statement of statements) {
        const { columns, rows } = await runStatement(session, statement);
        const cell = (value: unknown, code: number): string | null =>
          code === FLOAT && typeof value === 'number' ? floatText(value) : textOf(value);
        results.push({
          columns: columns.map(({ name }) => name),
          rows: rows.map((row) => columns.map(({ name, type }) => cell(row[name], type.code))),
        });
      }
      return results;
    });
  },
};
