import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readWholeText } from '../../src/text/read.ts';
import { project } from '../support/project.ts';

async function read(bytes, options = {}) {
  const warned = [];
  const fallback = { encoding: 'windows-1252', reporter: { warn: (_message, { line }) => warned.push(line) } };
  return [await readWholeText(join(project({ a: bytes }), 'a'), { fallback, ...options }), warned];
}

test('a file that is not UTF-8 is read in the fallback, with a warning at its first such line', async () => {
  const text = 'a\ncafé, thé, «CAFÉ»';
  expect(await read(Buffer.from(text, 'latin1'))).toEqual([text, [2]]);
});

test('UTF-8 with a stray byte is an error, because the fallback would garble the rest', async () => {
  const bytes = Buffer.concat([Buffer.from('café\n'), Buffer.of(0x92), Buffer.from('s\n')]);
  await expect(read(bytes)).rejects.toMatchObject({ message: expect.stringContaining('UTF-8'), place: { line: 2 } });
});

test('a named encoding leaves valid UTF-8 alone, unless it was named for that file', async () => {
  expect(await read('é', { encoding: 'latin1' })).toEqual(['é', []]);
  expect(await read('é', { encoding: 'latin1', exact: true })).toEqual(['Ã©', []]);
});
