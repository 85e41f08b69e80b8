import { chmodSync, mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contextEntries } from '../../src/base/build-context.ts';
import { describeError, UsageError } from '../../src/base/errors.ts';
import { outlineOf } from '../../src/config/dockerfile.ts';
import { loadConfig } from '../../src/config/load.ts';
import { engineNamed } from '../../src/engines/index.ts';
import { inputDigests } from '../../src/rig/cache/key.ts';
import { requestOf } from '../../src/runtimes/native/request.ts';
import { project } from '../support/project.ts';

const specIn = async (folder, keys) => (await loadConfig({ databases: `main: {${keys}}` }, folder)).specs[0];
const outline = (text, args = {}, target = undefined) => outlineOf(text, 'Dockerfile', { args, target });
const GENERIC = 'image: a, engine: generic, ports: 80';

describe('a Dockerfile', () => {
  test.each([
    ['from postgres:17\nCOPY a /a', 'postgres:17', ['postgres:17'], true],
    ['ARG V=16 N="postgres"\nFROM $N:${V}${X:+-x}${Y:--y}', 'postgres:17-y', ['postgres:17-y'], true],
    ['FROM a AS Base\nFROM b\nRUN make\nFROM base\nCOPY --from=1 / /\nCOPY --from=c / /', 'a', ['a', 'b', 'c'], false],
    ['# escape=`\nFROM `\n# note\n  a\nENV P=C:\\\nADD http://a/b /', 'a', ['a'], false],
    ['FROM scratch\nLABEL a=b \\\n  RUN=c', 'scratch', [], true],
  ])('%j descends from %s', (text, ancestor, images, reproducible) => {
    expect(outline(text, { V: '17' })).toMatchObject({
      ancestor,
      reproducible,
      bases: images.map((image) => ({ image })),
    });
  });

  test('ends with its target', () => {
    expect(outline('FROM a AS test\nFROM b\nRUN c', {}, 'test')).toMatchObject({ ancestor: 'a', reproducible: true });
  });

  test('means the same wherever its lines are continued', () => {
    const words = 'FROM postgres:17 AS a\nCOPY --from=b /c /d'.split(' ');
    const gap = fc.constantFrom(' ', '\t', ' \\\n', ' \\ \n  ', ' \\\n# RUN\n\n');
    const gaps = fc.array(gap, { minLength: words.length, maxLength: words.length });
    fc.assert(
      fc.property(gaps, (between) => {
        const { bases, steps, reproducible } = outline(words.map((word, index) => word + between[index]).join(''));
        expect([bases.map(({ image }) => image), steps.length, reproducible]).toEqual([['postgres:17', 'b'], 2, true]);
      }),
      { seed: 9 },
    );
  });
});

describe('build and files', () => {
  const FILES = {
    'db/Dockerfile': 'FROM mysql:8\nCOPY . /a\n',
    'db/.dockerignore': '# logs\n**/*.log\ncache\n!cache/keep\n',
    'db/.hidden': '1',
    'db/deep/a.log': '1',
    'db/cache/keep': '1',
    'db/cache/drop': '1',
    'conf/.a': '1',
  };
  const KEYS = 'build: db, files: {/etc/a: conf}';
  async function digestsOf(changes, touch = (_folder) => {}) {
    const folder = project({ ...FILES, ...changes });
    touch(folder);
    const spec = await specIn(folder, KEYS);
    return [spec.build.digest, inputDigests({ spec }).settings];
  }

  test('a context leaves out what .dockerignore names, and the engine follows from FROM', async () => {
    const { build, engine } = await specIn(project(FILES), KEYS);
    expect([engine, contextEntries(build).map(({ name }) => name)]).toEqual([
      'mysql',
      ['.hidden', 'cache/keep', 'deep'],
    ]);
  });

  test('digests do not depend on the folder, times, umask, ignored files or how the Dockerfile was saved', async () => {
    const windows = (path) => ({ [path]: Buffer.from(`\ufeff${FILES[path].replaceAll('\n', '\r\n')}`, 'utf16le') });
    const changes = { 'db/deep/a.log': '2', ...windows('db/Dockerfile'), ...windows('db/.dockerignore') };
    const other = await digestsOf(changes, (folder) => {
      chmodSync(join(folder, 'conf/.a'), 0o600);
      utimesSync(join(folder, 'db/.hidden'), 1, 1);
    });
    expect(other).toEqual(await digestsOf({}));
  });

  test.each([
    ['content in the context', 0, { 'db/cache/keep': '2' }, undefined],
    ['a link in the context', 0, {}, (folder) => symlinkSync('nowhere', join(folder, 'db/link'))],
    ['an empty folder in the context', 0, {}, (folder) => mkdirSync(join(folder, 'db/empty'))],
    ['content of files', 1, { 'conf/.a': '2' }, undefined],
    ['an executable among files', 1, {}, (folder) => chmodSync(join(folder, 'conf/.a'), 0o755)],
  ])('%s changes a digest', async (_, index, changes, touch) => {
    expect((await digestsOf(changes, touch))[index]).not.toEqual((await digestsOf({}))[index]);
  });

  test.each(['build: db', 'image: mysql:8, files: {/a: conf}', GENERIC])(
    'the native runtime refuses %s',
    async (keys) => {
      await expect(requestOf(await specIn(project(FILES), keys))).rejects.toThrow('cannot run without a container');
    },
  );
});

describe('a my.cnf', () => {
  async function planWith(text, keys = 'image: mysql:8, files: {/etc/mysql/conf.d/: my.cnf}') {
    const spec = await specIn(project({ 'my.cnf': text, Dockerfile: 'FROM mysql:8' }), keys);
    const image = { entrypoint: [], command: ['mysqld'], env: {}, volumes: [] };
    return engineNamed('mysql').container({ spec, password: 'a', bootPassword: 'b', restored: true }, image);
  }

  test('with an init-file rules out a warm start, which would not run it', async () => {
    expect((await planWith('[mysqld]\ninit_file=/a.sql')).restart).toBeUndefined();
  });
});

test.each([
  ['image: postgres:17, build: .', /not both/],
  ['build: dbb', /matches nothing. Did you mean "db"/],
  ['build: db/Dockerfile', /must name a folder/],
  ['build: .', /needs .*Dockerfile, which does not exist/],
  ['build: {context: db, arg: {}}', /Unknown key "arg" in "build". Did you mean "args"/],
  ['build: {dockerfile: db/Dockerfile, target: test}', /Dockerfile: No stage is named "test"/],
  ['build: {dockerfile: unset}', /unset:2: FROM names no image/],
  ['build: {dockerfile: a.sql}', /a.sql: This Dockerfile has no FROM/],
  ['build: db', /\.dockerignore:2: "\[a" is not a valid pattern/],
  ['image: mysql:8, files: {my.cnf: a.sql}', /absolute paths/],
  ['image: mysql:8, files: {/a: b.sql}', /matches nothing/],
  ['image: mysql:8, files: {/a: }', /no source for \/a/],
  ['image: mysql:8, ports: "80:x"', /"ports" must be/],
  ['image: a, engine: generic', /needs "ports"/],
  [`${GENERIC}, fixtures: a.sql`, /"fixtures" needs "client"/],
  [`${GENERIC}, reset: true`, /does not support "reset"/],
  [`${GENERIC}, wait: {logs: a}`, /Did you mean "log"/],
  [`${GENERIC}, wait: {http: {port: 81}}`, /port 81, which is not in "ports"/],
  [`${GENERIC}, wait: {log: "/(/"}`, /not a valid regular expression/],
  [`${GENERIC}, wait: {times: 2}`, /no effect without "log"/],
  [`${GENERIC}, url: "a://{hots}"`, /"url" uses \{hots\}/],
  [`${GENERIC}, export: {A: "{port-81}"}`, /A uses \{port-81\}.*port-80/],
])('refuses %s', async (keys, message) => {
  const files = { 'db/Dockerfile': 'FROM mysql:8', 'db/.dockerignore': 'a\n[a', unset: '\nFROM a:$V', 'a.sql': '' };
  const error = await specIn(project(files), keys).catch((error) => error);
  expect(error).toBeInstanceOf(UsageError);
  expect(describeError(error)).toMatch(message);
});

test('a migration with a down section is not given to a client', async () => {
  const folder = project({ '1.sql': '-- migrate:up\nCREATE TABLE t (a int);\n-- migrate:down\nDROP TABLE t;' });
  const spec = await specIn(folder, `${GENERIC}, client: sh, migrations: 1.sql`);
  await expect((await engineNamed('generic').scripts()).planMigrations(spec)).rejects.toMatchObject({
    place: { line: 3 },
  });
});
