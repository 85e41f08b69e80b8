import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decoderFor } from '../../src/text/decoders.ts';
import { toLineFeeds, withLineFeeds } from '../../src/text/lines.ts';
import { encodeKeepingBytes } from '../../src/text/raw-bytes.ts';
import { chunkSizes, cut } from '../sql/statements.ts';

const RUNS = { seed: 4, numRuns: 500 };

async function decode(encoding, chunks) {
  const decoder = await decoderFor(encoding);
  return chunks.map((chunk) => decoder.write(chunk)).join('') + decoder.end();
}

test.each([
  ['utf-8', (text) => Buffer.from(text)],
  ['utf-16le', (text) => Buffer.from(text, 'utf16le')],
  ['utf-16be', (text) => Buffer.from(text, 'utf16le').swap16()],
])('%s gives the same text wherever it is cut', async (encoding, encode) => {
  const property = fc.asyncProperty(fc.string({ unit: 'binary' }), chunkSizes, async (text, sizes) => {
    expect(await decode(encoding, cut(encode(text), sizes))).toBe(text);
  });
  await fc.assert(property, RUNS);
});

test('any bytes survive being read as UTF-8 and sent on', async () => {
  const property = fc.asyncProperty(
    fc.uint8Array({ maxLength: 200, size: 'max' }),
    chunkSizes,
    async (array, sizes) => {
      const bytes = Buffer.from(array);
      expect(encodeKeepingBytes(await decode('utf-8', cut(bytes, sizes)))).toEqual(bytes);
    },
  );
  await fc.assert(property, RUNS);
});

test.each(['\n', '\r\n', '\r'])('lines that end in %j end in a line feed, wherever they are cut', async (end) => {
  const property = fc.asyncProperty(fc.array(fc.string()), chunkSizes, async (lines, sizes) => {
    let text = '';
    for await (const chunk of withLineFeeds(cut(lines.join(end), sizes))) text += chunk;
    expect([text, toLineFeeds(lines.join(end))]).toEqual([lines.join('\n'), lines.join('\n')]);
  });
  await fc.assert(property, RUNS);
});

test('a lone carriage return is data in a file that has line feeds', () => {
  expect(toLineFeeds("'a\rb'\r\n")).toBe("'a\rb'\n");
});
