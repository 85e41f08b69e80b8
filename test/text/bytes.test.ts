import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { readBytes, readFirstBytes } from '../../src/text/bytes.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';

const lines = Array.from({ length: 12_000 }, (_, at) => `${at}\t${createHash('md5').update(`${at}`).digest('hex')}\n`);
const content = Buffer.from(lines.join(''));
const saved = (name: string, bytes: Buffer) => join(project({ [name]: bytes }), name);
const gives = async (file: string, wanted: Buffer) => expect((await buffer(readBytes(file))).equals(wanted)).toBe(true);

suite('compressed files', ['gzip', 'xz', 'zstd'], () => {
  describe.each([
    ['gzip', 'a.gz'],
    ['xz', 'a.xz'],
    ['zstd', 'a.zst'],
  ])('%s', (tool, name) => {
    const pack = (input: Buffer) => execFileSync(tool, ['-c', '-1'], { input });

    test('is known by its content, whatever the name', async () => {
      await gives(saved(name, pack(content)), content);
      await gives(saved('a.sql', pack(content)), content);
      await gives(saved(name, pack(Buffer.alloc(0))), Buffer.alloc(0));
      await gives(saved(name, pack(Buffer.alloc(3_000_000))), Buffer.alloc(3_000_000));
    });

    test('files that were joined are read to the end', async () => {
      const parts = [content, Buffer.alloc(0), Buffer.from('end')];
      await gives(saved(name, Buffer.concat(parts.map(pack))), Buffer.concat(parts));
    });

    test('a file can be read while another is open', async () => {
      const file = saved(name, pack(content));
      const outer = [];
      for await (const chunk of readBytes(file)) {
        if (outer.push(chunk) < 3) expect(await readFirstBytes(file, 100)).toEqual(content.subarray(0, 100));
      }
      expect(Buffer.concat(outer).equals(content)).toBe(true);
    });

    test('a cut or damaged file is an error that names it', async () => {
      const packed = pack(content);
      const cut = [0, 3, 20, packed.length >> 1, packed.length - 13, packed.length - 1];
      const flipped = [50, packed.length >> 1, packed.length - 2].map((at) => packed.map((b, i) => b ^ +(i === at)));
      for (const bytes of [...cut.map((length) => packed.subarray(0, length)), ...flipped, content]) {
        const file = saved(name, Buffer.from(bytes));
        await expect(buffer(readBytes(file))).rejects.toMatchObject({
          message: expect.stringContaining('cannot be read as'),
          place: { file },
        });
      }
    });
  });
});
