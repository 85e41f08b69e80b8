import type { Write } from './batches.ts';
import type { Column, Table } from './catalogue.ts';
import { type Cell, Refusal, sqlValue, type TableSession } from './session.ts';

const KEY_HINT = 'An upsert finds a row by its primary key, or else by a unique key.';

/**
 * Updates the columns that a row gives, and inserts the row if that finds none. The servers' own upserts refuse a row
 * that leaves out a required column even when it exists, and MySQL's would match on any unique key.
 */
export function upserter(session: TableSession, table: Table, columns: Column[]): Write {
  function statementFor(row: Cell[]): { where: string; sql: string } | undefined {
    const cellOf = (column: Column): Cell => row[columns.indexOf(column)];
    const equation = (column: Column): string => `${column.sql} = ${sqlValue(session, column, cellOf(column))}`;
    const key = table.keys.find((candidate) => candidate.every((column) => typeof cellOf(column) === 'string'));
    if (!key && table.keys[0]?.some((column) => column.hasDefault)) return undefined;
    if (!key)
      throw new Refusal(table.keys.length > 0 ? 'it gives no key.' : 'the table has no key.', { hint: KEY_HINT });
    const where = key.map(equation).join(' AND ');
    const changes = columns.filter((column, at) => row[at] !== undefined && !key.includes(column)).map(equation);
    const sql =
      changes.length > 0
        ? `UPDATE ${table.from} SET ${changes.join(', ')} WHERE ${where}`
        : `SELECT 1 FROM ${table.from} WHERE ${where}`;
    return { where, sql };
  }

  async function writeDistinct(rows: Map<Cell[], string | undefined>): Promise<void> {
    const keyed = [...rows].filter((entry): entry is [Cell[], string] => entry[1] !== undefined);
    const statements = keyed.map(([, sql]) => sql);
    const found = keyed.length > 0 ? await session.update(table, statements) : [];
    const updated = new Set(keyed.filter((_, at) => found[at]).map(([row]) => row));
    const added = [...rows.keys()].filter((row) => !updated.has(row));
    if (added.length > 0) await session.insert(table, columns, added);
  }

  return async (rows) => {
    const pending = new Map<Cell[], string | undefined>();
    const keys = new Set<string>();
    for (const row of rows) {
      const statement = statementFor(row);
      if (statement && keys.has(statement.where)) {
        await writeDistinct(pending);
        pending.clear();
        keys.clear();
      }
      if (statement) keys.add(statement.where);
      pending.set(row, statement?.sql);
    }
    await writeDistinct(pending);
  };
}
