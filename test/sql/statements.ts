import fc from 'fast-check';
import { splitScript } from '../../src/sql/split.ts';

/** Each statement as its line and text, followed by its COPY data if it has any. */
export async function split(dialect, chunks, options = {}) {
  const found = [];
  for await (const { text, place, data } of splitScript(dialect, { file: 'a.sql', chunks }, options)) {
    let rows = '';
    for await (const chunk of data?.chunks ?? []) rows += chunk;
    found.push(data ? [place.line, text, rows] : [place.line, text]);
  }
  return found;
}

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 6 });

/** Cuts text or bytes into pieces whose sizes repeat `sizes`. */
export function cut(whole, sizes) {
  const pieces = [];
  for (let at = 0, turn = 0; at < whole.length; turn++) {
    const end = at + sizes[turn % sizes.length];
    pieces.push(whole.slice(at, end));
    at = end;
  }
  return pieces;
}
