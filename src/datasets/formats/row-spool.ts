import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Row } from '../part.ts';

/** JSON has no undefined, so 0 stands for a column that is left out. */
type PackedRow = [line: number, ...values: (string | null | 0)[]];

const BLOCK_SIZE = 128_000;

/**
 * Holds rows of text compressed, at about a tenth of their size in the file. XML may mix its tables in any order, and
 * this lets one pass over the file serve them in the order that foreign keys ask for.
 */
export class RowSpool {
  readonly #blocks: Buffer[] = [];
  #pending: string[] = [];
  #pendingSize = 0;

  add(line: number, values: readonly (string | null | undefined)[]): void {
    const row: PackedRow = [line];
    for (const value of values) row.push(value === undefined ? 0 : value);
    const text = JSON.stringify(row);
    this.#pending.push(text);
    this.#pendingSize += text.length;
    if (this.#pendingSize < BLOCK_SIZE) return;
    // The copy lets go of the larger buffer that zlib's result is a view of.
    this.#blocks.push(Buffer.from(deflateRawSync(this.#pending.join(), { level: 1 })));
    this.#pending = [];
    this.#pendingSize = 0;
  }

  *rows(): Generator<Row[]> {
    for (const block of this.#blocks) yield unpack(inflateRawSync(block).toString());
    yield unpack(this.#pending.join());
  }
}

function unpack(text: string): Row[] {
  const rows: PackedRow[] = JSON.parse(`[${text}]`);
  return rows.map(([line, ...values]) => ({ line, values: values.map((value) => (value === 0 ? undefined : value)) }));
}
