import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEntry, writeEntry } from '../../../src/rig/cache/entry.ts';
import { project } from '../../support/project.ts';

const file = join(project(), 'entry');
const read = async (key = 'key') => buffer((await readEntry(file, key)).state);
const chunks = fc.array(fc.uint8Array({ minLength: 1 }), { minLength: 1 });
const OPTIONS = { seed: 3, numRuns: 60 };

test('an entry gives back its state, under its own key only', () =>
  fc.assert(
    fc.asyncProperty(chunks, async (state) => {
      await writeEntry(file, 'key', { state: Readable.from(state), notes: [1] }, 'absent secret');
      expect(await read()).toEqual(Buffer.concat(state));
      await expect(read('other')).rejects.toThrow('damaged');
    }),
    OPTIONS,
  ));

test('any cut and any changed bit is noticed', () =>
  fc.assert(
    fc.asyncProperty(chunks, fc.nat(), async (state, position) => {
      await writeEntry(file, 'key', { state: Readable.from(state), notes: [1] }, undefined);
      const bytes = readFileSync(file);
      writeFileSync(file, bytes.subarray(0, position % bytes.length));
      await expect(read()).rejects.toThrow('cut short');
      bytes[position % bytes.length] ^= 1 << (position % 8);
      writeFileSync(file, bytes);
      await expect(read()).rejects.toThrow(/damaged|cut short/);
    }),
    OPTIONS,
  ));

test('a secret is found however the state is cut into chunks', () =>
  fc.assert(
    fc.asyncProperty(fc.string(), fc.string(), fc.integer({ min: 1, max: 20 }), async (before, after, size) => {
      const pieces = `${before}open sesame${after}`
        .match(new RegExp(`.{1,${size}}`, 'g'))
        .map((text) => Buffer.from(text));
      await expect(writeEntry(file, 'key', { state: Readable.from(pieces) }, 'open sesame')).rejects.toThrow(
        'in the clear',
      );
    }),
    OPTIONS,
  ));
