import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Failure } from '../../../src/base/errors.ts';
import { parseYaml } from '../../../src/datasets/formats/read-yaml.ts';
import { parseCommands, splitWords } from '../../../src/engines/redis/commands.ts';
import { keyCommands } from '../../../src/engines/redis/keys.ts';
import { quote } from '../../../src/engines/redis/launch.ts';

const failure = (line, words) =>
  expect.objectContaining({ message: expect.stringContaining(words), place: { file: 'seed', line } });

test.each([
  ['SET  a\tb', ['SET', 'a', 'b']],
  ['SET "" \'\'', ['SET', '', '']],
  [String.raw`SET "a \"b\"\n\x41\\" 'it\'s \n'`, ['SET', 'a "b"\nA\\', String.raw`it's \n`]],
  [String.raw`SET key:"two words" C:\temp #tag`, ['SET', 'key:two words', String.raw`C:\temp`, '#tag']],
  [String.raw`SET "\xc3\xa9\😀" é`, ['SET', 'é😀', 'é']],
])('splits %s', (line, words) => {
  expect(splitWords(line).map(String)).toEqual(words);
});

test('any quoted words come back whole', () => {
  const words = fc.array(fc.string({ unit: 'binary' }));
  const whole = (given) => void expect(splitWords(given.map(quote).join(' ')).map(String)).toEqual(given);
  fc.assert(fc.property(words, whole), { seed: 9 });
});

test('any text gives commands or a failure with its line', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ax1 \t\n\r"\'\\#') });
  const parsed = (given) => {
    try {
      return parseCommands(given, 'seed').every(({ words }) => words.length > 0);
    } catch (error) {
      return error instanceof Failure && error.place.line > 0;
    }
  };
  const holds = (given) => void expect(parsed(given)).toBe(true);
  fc.assert(fc.property(text, holds), { seed: 9, numRuns: 500 });
});

test('a quoted value may be very long', () => {
  const [, value] = splitWords(`SET "${'ab\\n'.repeat(100_000)}${'c'.repeat(20e6)}"`);
  expect(value.length).toBe(20_300_000);
});

test.each([
  ['# A comment\r\n\r\nSET a "b', 3, 'A quote is not closed'],
  ['SET a "b"c', 1, 'no space follows it'],
  ['SET\u00a0a\u00a0b', 1, 'no-break space'],
  ['PING\nsubscribe news', 2, 'SUBSCRIBE needs a client of its own'],
  ['MULTI\nEXEC\nMULTI\nSET a b', 3, 'No EXEC ends this MULTI'],
])('refuses the commands %j', (text, line, words) => {
  expect(() => parseCommands(text, 'seed')).toThrow(failure(line, words));
});

test.each([
  ['a: 1\nb:', 2, 'The key "b" has a null'],
  ['a: {$sett: [1]}', 1, 'Did you mean "$set"?'],
  ['a: {$set: 1}', 1, 'needs a list'],
  ['a: {name: Ada, $set: [1]}', 1, 'needs exactly one of'],
  ['a: {$set: [1], $list: [1]}', 1, 'needs exactly one of'],
  ['a: {$zset: {ada: high}}', 1, 'a number as the score of "ada"'],
  ['a: {$string: b, $ttl: 1h}', 1, 'whole number of seconds'],
  ['\n- a', 2, 'Expected a mapping of Redis keys'],
])('refuses the keys %j', (text, line, words) => {
  expect(() => keyCommands(parseYaml(text, 'seed'), 'seed')).toThrow(failure(line, words));
});
