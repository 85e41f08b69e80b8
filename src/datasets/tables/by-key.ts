import { Failure } from '../../base/errors.ts';
import { type Write, writeRows } from './batches.ts';
import type { BoundPart, BoundRow } from './bind.ts';
import { type Column, labelOf } from './catalogue.ts';
import { type Cell, Refusal, sqlValue, type TableSession } from './session.ts';

async function* lastToFirst(source: BoundPart): AsyncIterable<BoundRow[]> {
  const all: BoundRow[][] = [];
  for await (const rows of source.rows()) all.unshift(rows.reverse());
  yield* all;
}

/**
 * DbUnit's UPDATE and DELETE, which find rows by primary key, pass over those that are not there, and leave foreign keys
 * on. Returns the number of rows found.
 */
export async function writeByKey(session: TableSession, source: BoundPart, mode: 'update' | 'delete'): Promise<number> {
  const { table, columns, part } = source;
  const [key] = table.keys;
  if (!key)
    throw new Failure(`${labelOf(table)} has no key, by which --mode ${mode} finds rows.`, { place: part.place });
  let found = 0;
  function statementFor(row: Cell[], identifying: Column[]): string {
    const cellOf = (column: Column): Cell => row[columns.indexOf(column)] ?? null;
    const equation = (column: Column): string => `${column.sql} = ${sqlValue(session, column, cellOf(column))}`;
    const lacking = identifying.find((column) => cellOf(column) === null);
    if (lacking) throw new Refusal(`it gives no ${lacking.name}, which is in the key.`);
    const where = `WHERE ${identifying.map(equation).join(' AND ')}`;
    if (mode === 'delete') return `DELETE FROM ${table.from} ${where}`;
    const changes = columns.filter((column) => !identifying.includes(column)).map(equation);
    return changes.length > 0
      ? `UPDATE ${table.from} SET ${changes.join(', ')} ${where}`
      : `SELECT 1 FROM ${table.from} ${where}`;
  }
  const write: Write = async (rows) => {
    found += (
      await session.update(
        table,
        rows.map((row) => statementFor(row, key)),
      )
    ).filter(Boolean).length;
  };
  await writeRows(source, mode === 'delete' ? lastToFirst(source) : source.rows(), write);
  return found;
}
