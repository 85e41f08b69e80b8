import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { parse } from 'yaml';

const root = join(import.meta.dirname, '../..');
const read = (path) => readFileSync(join(root, path), 'utf8');
const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(read('dbrig.schema.json')));
const problemsOf = (yaml) => (validate(parse(yaml, { merge: true })) ? [] : validate.errors);

test('dbrig.schema.json is what `npm run schema` writes', () => {
  const generated = execFileSync(process.execPath, [join(root, 'scripts/json-schema.js'), '--print']);
  expect(read('dbrig.schema.json')).toBe(generated.toString());
});

test('it accepts every configuration in the examples and the docs', () => {
  const files = globSync('examples/**/dbrig.y*ml', { cwd: root, ignore: '**/{node_modules,target}' });
  const snippets = globSync(['README.md', 'docs/**/*.md', 'examples/*/README.md'], { cwd: root }).flatMap((page) =>
    [...read(page).matchAll(/^```ya?ml\n(.*?)^```/gms)]
      .map(([, yaml]) => [page, yaml])
      .filter(([, yaml]) => /^(databases|compose):/m.test(yaml)),
  );
  expect(files.length).toBeGreaterThan(0);
  expect(snippets.length).toBeGreaterThan(0);
  for (const [source, yaml] of [...files.map((file) => [file, read(file)]), ...snippets]) {
    expect(problemsOf(yaml), `${source}:\n${yaml}`).toEqual([]);
  }
});

test.each([
  'databases: postgres:17, redis:7',
  'databases: [postgres:17, {image: mysql:8.4, copies: 2}]',
  'x-base: &base {image: postgres:17, reset: true}\ndatabases: {a: {<<: *base, port: 5432}}\nenv-presets: [spring]',
  'databases: {a: {image: postgres:17, password: 1234, migrations: , settings: {fsync: on, work_mem: 4096}}}',
])('it accepts %j', (yaml) => {
  expect(problemsOf(yaml)).toEqual([]);
});

test.each([
  'database: postgres:17',
  'databases: {a: {image: postgres:17, migration: db}}',
  'databases: {a: {migrations: db}}',
  'databases: {a: {image: postgres:17, storage: ram}}',
  'databases: {a: {image: postgres:17, port: 70000}}',
  'databases: {a: {image: postgres:17, reset: sometimes}}',
])('it refuses %j', (yaml) => {
  expect(problemsOf(yaml)).not.toEqual([]);
});
