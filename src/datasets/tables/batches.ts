import { Failure } from '../../base/errors.ts';
import type { BoundPart, BoundRow } from './bind.ts';
import { labelOf } from './catalogue.ts';
import { type Cell, isRaw, Refusal } from './session.ts';

export type Write = (rows: Cell[][]) => Promise<void>;

const MOST_ROWS = 5000;
const MOST_CHARACTERS = 500_000;

async function refusalOf(write: Write, rows: BoundRow[]): Promise<Refusal | undefined> {
  try {
    await write(rows.map((row) => row.cells));
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Servers do not reliably say which row they refuse, so halves are written until only that one is left. */
async function firstRefused(write: Write, rows: BoundRow[]): Promise<[BoundRow, Refusal] | undefined> {
  const half = Math.ceil(rows.length / 2);
  for (const some of [rows.slice(0, half), rows.slice(half)]) {
    const refusal = some[0] && (await refusalOf(write, some));
    if (some[0] && refusal) return some.length === 1 ? [some[0], refusal] : firstRefused(write, some);
  }
  return undefined;
}

async function writeOrExplain({ part, table }: BoundPart, write: Write, rows: BoundRow[]): Promise<void> {
  const refusal = await refusalOf(write, rows);
  if (!refusal) return;
  const [row, cause] = (table.rollsBack && (await firstRefused(write, rows))) || [undefined, refusal];
  const which = row || rows.length === 1 ? 'this row' : `this row or one up to line ${rows.at(-1)?.line}`;
  throw new Failure(`${labelOf(table)} refuses ${which}: ${cause.message}`, {
    place: { file: part.place.file, line: (row ?? rows[0])?.line },
    hint: cause.hint,
    cause,
  });
}

/** Writes rows in order, and reads the next batch while the server works on the last. */
export async function writeRows(source: BoundPart, chunks: AsyncIterable<BoundRow[]>, write: Write): Promise<number> {
  let writing = Promise.resolve();
  let batch: BoundRow[] = [];
  let size = 0;
  let total = 0;
  async function flush(): Promise<void> {
    await writing;
    writing = writeOrExplain(source, write, batch);
    // It is awaited later, and must not count as unhandled until then.
    writing.catch(() => {});
    total += batch.length;
    batch = [];
    size = 0;
  }
  try {
    for await (const rows of chunks) {
      for (const row of rows) {
        // An expression may read the rows before its own.
        const alone = source.mayBeRaw && row.cells.some(isRaw);
        if (alone && batch.length > 0) await flush();
        for (const cell of row.cells) size += cell?.length ?? 0;
        if (batch.push(row) >= MOST_ROWS || alone || size >= MOST_CHARACTERS) await flush();
      }
    }
    if (batch.length > 0) await flush();
  } finally {
    await writing;
  }
  return total;
}
