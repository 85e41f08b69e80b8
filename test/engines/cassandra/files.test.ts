import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/load.ts';
import { inKeyspace, quoteName, quoteText, statementsOf } from '../../../src/engines/cassandra/cql.ts';
import { jsonFor } from '../../../src/engines/cassandra/values.ts';
import { planDatabase } from '../../../src/rig/start/plan.ts';
import { project } from '../../support/project.ts';

const RUNS = { seed: 19, numRuns: 300 };
const nasty = fc.string({ unit: fc.constantFrom(...`;'"$-/*\n\r é`, 'APPLY BATCH') });
const literal = fc.oneof(
  nasty.map(quoteText),
  nasty.map(quoteName),
  nasty.map((text) => `$$${text.replaceAll('$', '')}$$`),
);
const insert = literal.map((value) => `INSERT INTO t (a) VALUES (${value})`);
const statement = fc.oneof(
  insert,
  fc.array(insert).map((inner) => `begin unlogged batch ${inner.join(';\n')}; apply /* ; */ batch`),
);
const junk = fc.constantFrom('', '\n', ';', " -- it's;\r\n", '// ";\n', '/* ;\n$$ */');

test('statements split at their own semicolons only, and know their lines', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(junk, statement)), (parts) => {
      const script = parts.map((part) => part.join('')).join(';');
      const found = statementsOf(script, 'a.cql');
      expect(found.map(({ text }) => text)).toEqual(parts.map(([, text]) => text));
      for (const { tokens, place } of found)
        expect(place.line).toBe(script.slice(0, tokens[0].start).split(/\r\n?|\n/).length);
    }),
    RUNS,
  );
});

test('a collection that CQL wrote reads back', () => {
  const type = { code: 33, info: [{ code: 13 }, { code: 32, info: { code: 13 } }] };
  fc.assert(
    fc.property(fc.dictionary(nasty, fc.array(nasty)), (map) => {
      const text = `{${Object.entries(map).map(([key, list]) => `${quoteText(key)}: [${list.map(quoteText)}]`)}}`;
      expect(jsonFor(text, type)).toEqual({ ...map });
      expect(jsonFor(JSON.stringify(map), type)).toEqual({ ...map });
    }),
    RUNS,
  );
});

test('DESCRIBE ends with its line', () => {
  expect(statementsOf('DESC tables\nUSE a').map(({ text }) => text)).toEqual(['DESC tables', 'USE a']);
});

test('a copy renames the keyspace, and nothing else of that name', () => {
  expect(inKeyspace("CREATE TABLE a.a (a int) WITH comment = 'a.a'", 'a', 'B')).toBe(
    `CREATE TABLE "B".a (a int) WITH comment = 'a.a'`,
  );
});

async function plan(files, keys = {}) {
  const databases = JSON.stringify({ main: { image: 'cassandra:5.0', migrations: 'db', ...keys } });
  const { specs } = await loadConfig({ databases }, project(files));
  return planDatabase(specs[0], { info() {}, warn() {} });
}

test.each([
  ["USE a;\nSOURCE 'b.cql'", 2, 'SOURCE is a command of cqlsh'],
  ["copy t FROM 't.csv';", 1, 'COPY is a command of cqlsh'],
  ["USE a;\n\nINSERT INTO t (a) VALUES ('it''s);", 3, "This ' is never closed"],
  ['USE a; /* ', 1, 'This /* is never closed'],
  ['\nBEGIN BATCH INSERT INTO t (a) VALUES (1);', 2, 'no APPLY BATCH'],
  ['CREATE TABLE t (a int PRIMARY KEY);\n// down:\nDROP TABLE t;', 3, 'undoes a migration'],
])('%j is refused before any start', async (text, line, message) => {
  await expect(plan({ 'db/1.cql': text })).rejects.toMatchObject({
    place: { line },
    message: expect.stringContaining(message),
  });
});

test.each([
  [{ database: 'my-app' }, 'ASCII letters'],
  [{ database: 'system' }, 'reserved'],
  [{ username: 'app' }, 'Set "password" too'],
  [{ reset: true }, 'does not support "reset"'],
])('%j is refused', async (keys, message) => {
  await expect(plan({ 'db/1.cql': '' }, keys)).rejects.toThrow(message);
});

test('"engine: generic" still runs the image as it is', async () => {
  const { spec } = await plan({ 'db/1.cql': 'SOURCE x' }, { engine: 'generic', ports: [9042], client: ['cqlsh'] });
  expect(spec).toMatchObject({ engine: 'generic', username: 'test', password: undefined });
});
