import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { upSections } from '../../src/migrations/layouts/dbmate.ts';
import { parseConf } from '../../src/migrations/layouts/flyway/conf.ts';
import { compareVersions } from '../../src/migrations/layouts/flyway/names.ts';
import { placeholdersOf, withPlaceholders } from '../../src/migrations/layouts/flyway/placeholders.ts';
import { checksumOf } from '../../src/migrations/layouts/flyway/script.ts';
import { parseGoose } from '../../src/migrations/layouts/goose/annotations.ts';
import { chunkSizes, cut } from '../sql/statements.ts';

const RUNS = { seed: 4, numRuns: 1000 };

describe.each([
  ['dbmate', (text) => upSections('a.sql', text), '-- migrate:up', '-- migrate:down', ['-- migrate:upper']],
  [
    'goose',
    (text) => parseGoose('a.sql', text, (line) => line).sections,
    '-- +goose Up',
    '-- +goose Down',
    ['-- +goose StatementBegin', '-- +goose statementend', '-- +goose NO TRANSACTION', '-- +goose ENVSUB ON'],
  ],
])('%s', (_tool, parse, up, down, others) => {
  test('any file gives exactly its up statements at their own lines, or an error in that file', () => {
    const lines = fc.array(fc.constantFrom(up, down, ...others, 'SQL', 'SQL', 'SQL', '', '-- note'), { maxLength: 8 });
    let parsed = 0;
    const property = fc.property(lines, lines, (before, after) => {
      const file = [up, ...before, down, ...after].map((line, index) => (line === 'SQL' ? `SQL ${index + 1}` : line));
      let sections;
      try {
        sections = parse(file.join('\n'));
      } catch (error) {
        expect(error.place).toEqual({ file: 'a.sql', line: expect.any(Number) });
        return;
      }
      parsed++;
      const isUp = (index) => file.lastIndexOf(up, index) > file.lastIndexOf(down, index);
      const found = sections.flatMap(({ text, line }) =>
        text.split('\n').flatMap((content, index) => (content.startsWith('SQL') ? [[content, line + index]] : [])),
      );
      expect(found).toEqual(file.flatMap((text, at) => (text.startsWith('SQL') && isUp(at) ? [[text, at + 1]] : [])));
    });
    fc.assert(property, RUNS);
    expect(parsed).toBeGreaterThan(50);
  });
});

describe('Flyway', () => {
  test.each([
    ['SELECT 1;', 78787420],
    ['SELECT\r\n 10;\n', -500928370],
    ['', 0],
  ])('the checksum of %j is %d', async (text, sum) => {
    expect(await checksumOf(cut(text, [1]))).toBe(sum);
  });

  test('versions compare as numbers of any size', () => {
    const ordered = ['1', '1.0.1', '1.9', '1.10', '02', '20240101000000000001', '20240101000000000002'];
    expect(ordered.toReversed().sort(compareVersions)).toEqual(ordered);
    expect(compareVersions('01.0', '1')).toBe(0);
  });

  test('placeholders are filled in wherever the text is cut', async () => {
    const pairs = [['${Name}', '$&'], ['${empty}', ''], ['$${x}'], ['\n'], ['{'], ['}'], ['$1']];
    const placeholders = placeholdersOf({ name: '$&', empty: '' });
    const property = fc.asyncProperty(fc.array(fc.constantFrom(...pairs)), chunkSizes, async (parts, sizes) => {
      let text = '';
      const chunks = cut(parts.map(([written]) => written).join(''), sizes);
      for await (const chunk of withPlaceholders(chunks, placeholders, 'a.sql')) text += chunk;
      expect(text).toBe(parts.map((part) => part.at(-1)).join(''));
    });
    await fc.assert(property, RUNS);
  });

  test.each([
    ['true', true],
    ['${env}==test', true],
    ['${env} != test', false],
    ['a==b || a==a && b==b', true],
    ['(a==a || a==b) && (b==c)', false],
  ])('shouldExecute=%s is %s', async (expression, shouldExecute) => {
    const text = `# note\n\nshouldExecute = ${expression}\n`;
    expect(await parseConf('a.conf', text, placeholdersOf({ env: 'test' }))).toEqual({ shouldExecute });
  });
});
