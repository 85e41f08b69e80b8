import { progressTicker } from '../../base/progress.ts';
import type { Task } from '../../base/task.ts';
import { type Write, writeRows } from './batches.ts';
import type { BoundPart, BoundRow } from './bind.ts';
import { labelOf, type Table } from './catalogue.ts';
import type { TableSession } from './session.ts';
import { upserter } from './upsert.ts';

/**
 * Writes one table's rows, and returns their number. Those that give their own ids go first, so that the sequence is
 * past all of them before it numbers the others.
 */
export async function fillTable(
  session: TableSession,
  table: Table,
  sources: BoundPart[],
  upsert: boolean,
  task: Task,
): Promise<number> {
  const serials = table.columns.filter((column) => column.isSerial);
  const waiting = new Set<BoundPart>();
  const tick = progressTicker(task.reporter);
  let total = 0;

  async function* rowsOf(source: BoundPart, numbered: boolean): AsyncIterable<BoundRow[]> {
    const positions = serials.map((column) => source.columns.indexOf(column)).filter((at) => at !== -1);
    const hasIds = ({ cells }: BoundRow): boolean => positions.every((at) => typeof cells[at] === 'string');
    const givesNone = serials.length > 0 && positions.length === 0;
    if (givesNone && numbered) return void waiting.add(source);
    for await (const rows of source.rows()) {
      task.signal.throwIfAborted();
      const wanted = givesNone ? rows : rows.filter((row) => hasIds(row) === numbered);
      if (numbered && wanted.length < rows.length) waiting.add(source);
      if (!numbered) for (const { cells } of wanted) for (const at of positions) cells[at] ??= undefined;
      total += wanted.length;
      tick(() => `Loading ${labelOf(table)}: ${total} rows so far`);
      yield wanted;
    }
  }

  const writerFor = ({ columns }: BoundPart): Write =>
    upsert ? upserter(session, table, columns) : (rows) => session.insert(table, columns, rows);

  for (const source of sources) await writeRows(source, rowsOf(source, true), writerFor(source));
  await session.advanceSequences(table);
  for (const source of waiting) await writeRows(source, rowsOf(source, false), writerFor(source));
  if (waiting.size > 0 && serials.length > 1) await session.advanceSequences(table);
  return total;
}
