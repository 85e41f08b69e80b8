import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { parseYaml } from '../../src/datasets/formats/read-yaml.ts';
import { toJson } from '../../src/datasets/value.ts';
import { dbUnitDate } from '../../src/datasets/values/relative-dates.ts';

test('a file that is built in pieces gives what the library gives for the whole', () => {
  const rows = fc.array(fc.dictionary(fc.constantFrom('a', 'b'), fc.constantFrom('x', 'two\nlines\n', null, ['y'])), {
    minLength: 1,
    maxLength: 5,
  });
  const property = fc.property(rows, fc.integer({ min: 495, max: 1100 }), fc.boolean(), (some, length, indentSeq) => {
    const list = Array.from({ length }, (_, at) => some[at % some.length]);
    const labelled = Object.fromEntries(list.map((row, at) => [`label${at}`, row]));
    const text = stringify({ first: some, list, labelled, last: some }, { indentSeq }).replaceAll(
      '\n  label7',
      '\n\n # note\n  label7',
    );
    expect(JSON.parse(toJson(parseYaml(text, 'a.yml').documents[0]))).toEqual(parse(text, { maxAliasCount: -1 }));
  });
  fc.assert(property, { seed: 2, numRuns: 15 });
});

test('a key that is repeated far down is found, with its line', () => {
  const text = `${Array.from({ length: 1200 }, (_, at) => `k${at}: 1\n`).join('')}k3: 2\n`;
  expect(() => parseYaml(text, 'a.yml')).toThrow(expect.objectContaining({ place: { file: 'a.yml', line: 1201 } }));
});

test.each([
  ['[now+1M]', '2024-02-29 08:00:00.000'],
  ['[now+1M+1M]', '2024-03-29 08:00:00.000'],
  ['[now-1y+3h 23:59:30]', '2023-02-01 02:59:30.000'],
  ['[now1d]', undefined],
])("DbUnit's %s", (text, expected) => {
  expect(dbUnitDate(text, new Date('2024-01-31T08:00:00Z'))).toBe(expected);
});
