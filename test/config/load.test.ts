import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { describeError, UsageError } from '../../src/base/errors.ts';
import { loadConfig } from '../../src/config/load.ts';
import { project } from '../support/project.ts';

const load = (inputs, files = {}) => loadConfig(inputs, project(files));
const fromFile = (text, files = {}) => load({}, { 'dbrig.yml': text, ...files });
const main = (...lines) =>
  ['databases:', '  main:', '    image: postgres:17', ...lines.map((line) => `    ${line}`)].join('\n');
const outline = ({ specs }) => specs.map(({ name, engine, image }) => `${name} ${engine} ${image}`);

async function refusal(loading) {
  const error = await loading.then(
    () => expect.unreachable(),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(UsageError);
  return describeError(error).replace(/^\S*\//, '');
}

describe('the forms of `databases`', () => {
  const TWO = ['postgres postgres postgres:17', 'mariadb mariadb mariadb:11'];

  test.each([
    'postgres:17, mariadb:11',
    'postgres:17\nmariadb:11\n',
    '# ours\r\npostgres:17 # main\r\n\r\n  mariadb:11,',
    '- postgres:17\n- mariadb:11',
    '[postgres:17, mariadb:11]',
    'postgres: postgres:17\nmariadb:\n  image: mariadb:11',
    'databases:\n  - postgres:17\n  - image: mariadb:11',
  ])('%j', async (databases) => {
    expect(outline(await load({ databases }))).toEqual(TWO);
  });

  test('a second database of one engine gets a number', async () => {
    const { specs } = await load({ databases: 'postgres:16,postgres:17' });
    expect(specs.map(({ name }) => name)).toEqual(['postgres', 'postgres-2']);
  });

  test.each([
    ['postgis/postgis:17-3.5', 'postgres'],
    ['pgvector/pgvector:pg18', 'postgres'],
    ['timescale/timescaledb:latest-pg17', 'postgres'],
    [`localhost:5000/mirror/mysql@sha256:${'a'.repeat(64)}`, 'mysql'],
    ['mariadb', 'mariadb'],
  ])('%s is %s', async (databases, engine) => {
    expect((await load({ databases })).specs[0].engine).toBe(engine);
  });
});

describe('values', () => {
  test('have their defaults', async () => {
    const { specs, settings } = await load({ databases: 'postgres:17' });
    expect(specs[0]).toMatchObject({
      database: 'test',
      username: 'test',
      superuser: true,
      storage: 'memory',
      reset: false,
      copies: 0,
    });
    expect(specs[0].password).toBeUndefined();
    expect(settings).toEqual({
      runtime: 'auto',
      cacheImages: true,
      cacheState: true,
      cacheMaxAge: 86_400_000,
      timeout: 120_000,
      presets: [],
      logs: 'on-failure',
      snapshot: 'never',
      snapshotLimit: 100 * 2 ** 20,
    });
  });

  test('stay as they were written', async () => {
    const { specs } = await fromFile(
      main('password: 007', 'settings: {fsync: on, cpu_tuple_cost: 1.10}', 'env: {A: no, B:}'),
    );
    expect(specs[0]).toMatchObject({
      password: '007',
      settings: { fsync: 'on', cpu_tuple_cost: '1.10' },
      env: { A: 'no', B: '' },
    });
  });

  test('of inputs win over the file, for the first database only', async () => {
    const file = `${main('database: shop', 'copies: 1')}\n  other: mysql:9`;
    const { specs } = await load(
      { database: 'app', reset: 'true', port: '5433', password: ' a ' },
      { 'dbrig.yml': file },
    );
    expect(specs[0]).toMatchObject({ database: 'app', reset: true, port: 5433, copies: 1, password: ' a ' });
    expect(specs[1]).toMatchObject({ database: 'test', reset: false });
  });

  test('of presets are read in any case', async () => {
    expect((await fromFile('databases: mysql\nenv-presets: [Spring, MySQL]')).settings.presets).toEqual([
      'spring',
      'mysql',
    ]);
  });

  test('can be shared through anchors', async () => {
    const { specs } = await fromFile(
      'x-usual: &usual\n  image: postgres:17\n  copies: 2\ndatabases:\n  a: *usual\n  b:\n    <<: *usual\n    copies: 3',
    );
    expect(specs.map(({ copies }) => copies)).toEqual([2, 3]);
  });

  test('any setting survives YAML', async () => {
    const value = fc.string({ unit: 'grapheme' });
    await fc.assert(
      fc.asyncProperty(fc.dictionary(fc.stringMatching(/^x[a-z_]{0,8}$/), value), async (settings) => {
        const { specs } = await loadConfig({ databases: stringify({ main: { image: 'postgres:17', settings } }) }, '.');
        expect(specs[0].settings).toEqual(settings);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test('any text is either read or refused as wrong usage', async () => {
    const pieces = [
      ...'\n\n:,-[]{}#&*!|"\' ',
      ': ',
      '  ',
      'postgres',
      'image',
      'databases',
      'port',
      'env',
      '__proto__',
      'constructor',
      '17',
      '<<',
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 14, size: 'max' }),
        async (parts) => {
          const outcome = await loadConfig({ databases: `${parts.join('')}` }, '.').catch((error) => error);
          expect(outcome instanceof UsageError || outcome.specs?.length > 0, String(outcome)).toBe(true);
        },
      ),
      { seed: 2, numRuns: 1500 },
    );
  });
});

describe('paths', () => {
  const FILES = { 'app/db/10.sql': '', 'app/db/2.sql': '', 'app/a, b.sql': '', 'app/[x].sql': '', 'seed.sql': '' };
  const pathsOf = async (inputs, files = {}) => {
    const folder = project({ ...FILES, ...files });
    const [{ migrations, fixtures }] = (await loadConfig(inputs, folder)).specs;
    return [...migrations, ...fixtures].map(({ path }) => relative(folder, path));
  };

  test.each([
    ['db', ['app/db']],
    ['db/*.sql', ['app/db/2.sql', 'app/db/10.sql']],
    ['db/10.sql\ndb/*.sql', ['app/db/10.sql', 'app/db/2.sql']],
    ['db/10.sql, db/{2,3}.sql', ['app/db/10.sql', 'app/db/2.sql']],
    ['a, b.sql', ['app/a, b.sql']],
    ['[x].sql', ['app/[x].sql']],
  ])('%j', async (migrations, expected) => {
    expect(await pathsOf({ databases: 'postgres:17', migrations, 'working-directory': 'app' })).toEqual(expected);
  });

  test("start from the file's folder in a file, and from the working directory in an input", async () => {
    const paths = await pathsOf(
      { config: join('app', 'x.yml'), fixtures: 'seed.sql' },
      { 'app/x.yml': main('migrations: db') },
    );
    expect(paths).toEqual(['app/db', 'seed.sql']);
  });
});

describe('a file gives the same result however it was saved', () => {
  const text = `${main('password: pâté', 'export:', '  A: "{host}"')}\n`;
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');

  test.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['document marks', `---\n${text}...\n`],
  ])('%s', async (_, content) => {
    expect((await fromFile(content)).specs[0]).toMatchObject({ password: 'pâté', export: { A: '{host}' } });
  });
});

describe('a mistake names its place', () => {
  test.each([
    [main('migration: db'), 'dbrig.yml:4: Unknown key "migration". Did you mean "migrations"?'],
    [main('reset: true', 'port: 70000'), 'dbrig.yml:5: "port" must be a whole number from 1 to 65535, not "70000".'],
    [main('storage: ram'), 'dbrig.yml:4: "storage" must be one of memory, disk'],
    [main('migrations: dbb'), 'dbrig.yml:4: "migrations" names "dbb", which matches nothing. Did you mean "db"?'],
    [main('fixtures: db/*.csv'), 'dbrig.yml:4: "fixtures" names "db/*.csv", which matches nothing.'],
    [main('port: 1', 'port: 2'), 'dbrig.yml:5: This is not valid YAML'],
    [main('database: "a b"'), 'dbrig.yml:4: "database" must be a name of letters'],
    [main("username: o'neil"), 'dbrig.yml:4: "username" must be a name of letters'],
    [main('password: "e\\u0301"'), 'dbrig.yml:4: The password has an invisible, combining or compatibility character'],
    [main('database: template1'), 'dbrig.yml:4: "template1" is reserved'],
    [main(`database: ${'é'.repeat(29)}`), 'is longer than 56 bytes'],
    [main('username: postgres', 'superuser: false'), 'dbrig.yml:5: "postgres" is the administrator'],
    [main('settings: {port: 1}'), 'dbrig.yml:4: dbrig sets "port" itself'],
    [main('env: {PGPORT: 1}'), 'dbrig.yml:4: dbrig sets PGPORT itself'],
    [main('export: {A: "{hots}"}'), 'Did you mean "host"?'],
    [main('export: {NODE_OPTIONS: x}'), 'dbrig.yml:4: "export" cannot set NODE_OPTIONS'],
    [main('cache-key-files: db'), 'dbrig.yml:4: "cache-key-files" has no effect without "migrate-command".'],
    [`${main('port: 1')}\n  b: {image: mysql, port: 1}`, 'dbrig.yml:5: "main" and "b" both need port 1.'],
    ['databases:\n  a-b: mysql\n  a_b: mysql', 'dbrig.yml:3: "a-b" and "a_b" both need the variable A_B_URL.'],
    ['databases:\n  a b: mysql', 'dbrig.yml:2: "a b" cannot be the name of a database.'],
    ['databases:\n  a:\n    port: 1', 'dbrig.yml:2: This database has no "image".'],
    [
      'databases:\n  - postgress:17',
      'dbrig.yml:2: The name of the image "postgress:17" does not tell its engine. Did you mean "postgres"?',
    ],
    ['database: postgres', 'dbrig.yml:1: Unknown key "database". Did you mean "databases"?'],
    ['databases: mysql\nenv-presets: sprng', 'dbrig.yml:2: Unknown preset "sprng". Did you mean "spring"?'],
    ['databases: mysql\nenv-presets: libpq', 'The preset "libpq" applies to none of these databases.'],
    ['', 'dbrig.yml:1: This describes no databases.'],
  ])('%j', async (text, message) => {
    expect(await refusal(fromFile(text, { 'db/1.sql': '' }))).toContain(message);
  });

  test.each([
    [{}, 'No databases are described'],
    [{ config: 'nope.yml' }, '"config" names "nope.yml"'],
    [{ databases: 'mysql', config: 'a.yml' }, 'not both'],
    [{ databases: 'mysql\nMy SQL' }, 'databases:2: "image" must be an image reference'],
    [{ databases: 'mysql', timeout: 'soon' }, '"timeout" must be a time above zero'],
    [{ databases: 'mysql', runtime: 'dokcer' }, 'Did you mean "docker"?'],
    [{ databases: 'mysql', copies: '-1' }, 'copies: "copies" must be a whole number'],
  ])('%j', async (inputs, message) => {
    expect(await refusal(load(inputs))).toContain(message);
  });

  test('but never a password', async () => {
    expect(await refusal(fromFile(main('password: [hunter2]')))).toBe(
      'dbrig.yml:4: "password" must be one line of text.',
    );
  });
});
