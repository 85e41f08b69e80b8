import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { databaseOf } from '../../src/rig/connect/connections.ts';
import { readRig } from '../../src/rig/record/record.ts';
import { inspectable } from '../engines/seeded.ts';
import { BENCH } from '../support/bench.ts';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';

const ADD = "INSERT INTO item (name) VALUES ('added')";
const ROWS = `INSERT INTO item (name) VALUES ('a'), ('b'), ('gone'); DELETE FROM item WHERE id = 3;
  CREATE VIEW latest AS SELECT max(id) AS id FROM item;`;
const POSTGRES = `CREATE TABLE item (id serial PRIMARY KEY, name text); ${ROWS}`;
const MYSQL = `CREATE TABLE item (id int AUTO_INCREMENT PRIMARY KEY, name text); ${ROWS}
  CREATE TRIGGER shout BEFORE INSERT ON item FOR EACH ROW SET NEW.name = upper(NEW.name);
  CREATE TABLE bulk (id int AUTO_INCREMENT PRIMARY KEY, name text); INSERT INTO bulk (name) SELECT name FROM item;
  CREATE TABLE heap (id int AUTO_INCREMENT PRIMARY KEY) ENGINE = MEMORY AUTO_INCREMENT = 9;`;
const LONGEST = `é-${'n'.repeat(53)}`;

const CASES = [
  { image: 'postgres', sql: POSTGRES, keys: { database: 'postgres', superuser: false } },
  { image: 'mariadb', sql: MYSQL, keys: { database: LONGEST, superuser: false }, write: 'TRUNCATE bulk' },
  { image: 'mysql', sql: MYSQL, keys: { database: LONGEST, superuser: false }, write: 'TRUNCATE bulk' },
  {
    image: 'postgis',
    sql: `${POSTGRES} CREATE TABLE place (spot geometry(Point, 4326)); CREATE INDEX ON place USING gist (spot);
      INSERT INTO place VALUES ('SRID=4326;POINT(0 0)'); SELECT topology.CreateTopology('roads', 4326);`,
    keys: { database: LONGEST },
    write: `UPDATE place SET spot = ST_Translate(spot, 1, 1); DELETE FROM spatial_ref_sys WHERE srid = 3857;
      SELECT topology.TopoGeo_AddPoint('roads', 'SRID=4326;POINT(1 1)')`,
    probe: ['SELECT ST_AsText(ST_Transform(spot, 3857)) FROM place', 'POINT(0 0)'],
  },
  {
    image: 'pgvector',
    init: 'CREATE EXTENSION vector',
    sql: `${POSTGRES} CREATE TABLE word (id int PRIMARY KEY, meaning vector(2));
      INSERT INTO word SELECT n, ARRAY[n, 1] FROM generate_series(1, 2000) n;
      CREATE INDEX ON word USING hnsw (meaning vector_l2_ops);`,
    keys: { superuser: false },
    write: "UPDATE word SET meaning = '[900, 900]' WHERE id = 7",
    probe: ["SELECT id FROM word ORDER BY meaning <-> '[7, 1]' LIMIT 1", '7'],
  },
];

async function expectIsolationColdAndWarm(image, { sql, keys, init, write = 'SELECT 1', probe }, flags = []) {
  const main = { image, migrations: 'seed.sql', reset: true, copies: 1, ...keys, ...(init && { init: 'init.sql' }) };
  const files = { 'dbrig.yml': JSON.stringify({ databases: { main } }), 'seed.sql': sql, 'init.sql': init ?? '' };
  const { ok, run, state: folder } = workspace(files, { DBRIG_CACHE_DIR: project() });
  const passwords = new Set();
  let seeded;
  for (const stateCacheHit of [false, true]) {
    const started = await run('up', '--json', ...flags);
    expect(started.stderr).not.toMatch(/warning|not cached/i);
    const connection = JSON.parse(started.stdout).main;
    const { database, url } = connection;
    const urlOf = (name) => Object.assign(new URL(url), { pathname: name }).href;
    expect(connection).toMatchObject({ stateCacheHit, copies: [urlOf(`${database}_1`)] });
    passwords.add(connection.password);
    const { open, state } = inspectable(databaseOf(readRig(folder).members[0]));
    seeded ??= await state(database, true);
    for (const name of [database, `${database}_1`]) expect(await state(name, true)).toEqual(seeded);

    for (const name of [database, `${database}_1`, 'extra']) {
      if (name === 'extra') expect(await ok('clone', name)).toBe(`${urlOf(name)}\n`);
      async function expectReset() {
        const client = await open(name);
        await client(`${ADD}; ${write}`);
        await client('CALL dbrig_reset()');
        expect(await state(name, true), name).toEqual(seeded);
        if (probe) expect(await client(probe[0])).toEqual([[probe[1]]]);
        await client(ADD);
        expect(await client('SELECT id FROM latest')).toEqual([['4']]);
        return client;
      }
      const connected = await expectReset();
      await connected('DROP VIEW latest');
      await expect(connected('CALL dbrig_reset()')).rejects.toThrow(/schema changed.*`dbrig reset`/);
      if (name === 'extra' || !stateCacheHit) continue;
      await ok('reset', ...(name === database ? [] : ['--copy', name]));
      await expectReset();
    }
    await ok('down');
  }
  expect(passwords.size).toBe(2);
}

for (const each of CASES) {
  suite(`resets and copies on ${each.image}`, [`image:${each.image}`], () => {
    test('work after a cold start and after a warm one', () => expectIsolationColdAndWarm(IMAGES[each.image], each));
  });
}

for (const each of CASES.filter(({ image }) => ['postgres', 'mariadb'].includes(image))) {
  suite(`resets and copies on native ${each.image}`, [`native:${each.image}`], () => {
    test('work after a cold start and after a warm one', () =>
      expectIsolationColdAndWarm(IMAGES[each.image], each, ['--runtime', 'native']));
  });
}

suite('dbrig reset and dbrig clone', ['image:postgres'], () => {
  test('work without `reset: true`, and touch no database that dbrig did not make', async () => {
    const { ok, run } = workspace({ 'seed.sql': POSTGRES });
    await ok('up', '--databases', IMAGES.postgres, '--migrations', 'seed.sql');
    await ok('sql', 'DROP TABLE item CASCADE');
    await Promise.all([ok('reset'), ok('clone', 'one'), ok('clone', 'two')]);
    expect(await ok('sql', 'SELECT id FROM latest')).toBe('id\n2\n');
    const resets = await Promise.all([run('reset'), run('reset', '--copy', 'one'), run('reset', '--copy', 'two')]);
    expect(resets.map(({ stderr }) => stderr)).toEqual(
      ['postgres', 'one', 'two'].map((name) => `dbrig: ${name} is in its seeded state.\n`),
    );
    for (const [args, status, message] of [
      [['reset', '--copy', 'postgres'], 2, /"postgres" is not a copy that dbrig made/],
      [['clone', 'one'], 1, /A database named one already exists/],
      [['clone', 'x'.repeat(64)], 2, /cannot name a copy/],
    ]) {
      expect(await run(...args)).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
    }
  });
});

// A pytest that is earlier on PATH would lack the example's requirements.
const PYTEST = join(BENCH, 'bin', 'pytest');

const EXAMPLES = [
  { folder: 'vitest', shown: 'database.js', command: ['npx', '--no', 'vitest', 'run'], passed: 4, needs: [] },
  { folder: 'pytest', shown: 'conftest.py', command: [PYTEST, '-n', '2'], passed: 6, needs: [PYTEST] },
];

for (const { folder, shown, command, passed, needs } of EXAMPLES) {
  suite(`the ${folder} example`, ['image:postgres', ...needs], () => {
    test('passes, and is what the docs show', async () => {
      const { cwd, ok } = workspace({}, { NO_COLOR: '1' });
      cpSync(join(ROOT, 'examples', 'isolation'), cwd, { recursive: true });
      symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
      const read = (...path) => readFileSync(join(cwd, ...path), 'utf8');
      const docs = ownFile('docs', 'isolation.md');
      expect(docs).toContain(read('dbrig.yml'));
      expect(docs).toContain(read(folder, shown));
      writeFileSync(join(cwd, 'dbrig.yml'), read('dbrig.yml').replace('postgres:17', IMAGES.postgres));
      expect(await ok('run', '--', 'sh', '-c', 'cd "$0" && "$@"', folder, ...command)).toContain(`${passed} passed`);
    });
  });
}
