import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { withSession } from '../../../src/engines/cassandra/connect.ts';
import { fixtures } from '../../../src/engines/cassandra/fixtures.ts';
import { databaseOf } from '../../../src/rig/connect/connections.ts';
import { readRig } from '../../../src/rig/record/record.ts';
import { dbrig, workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';

const ID = '5b6962dd-3f90-4c93-8f61-eabfa4a803e2';
const FILES = {
  'db/V1__schema.cql': `\ufeff-- The keyspace is the script's own; it isn't dbrig's.\r
CREATE KEYSPACE shop WITH replication = {'class': 'NetworkTopologyStrategy', 'datacenter1': 1};\r
USE shop; /* ; */ // ;
CREATE TYPE address (street text, "Zip" int, tags frozen<set<text>>);
CREATE TABLE people (id int PRIMARY KEY, name text, home frozen<address>, work address, scores map<int, decimal>,
  nicks list<text>, pair tuple<int, text>, photo blob, born timestamp, ratio float, embedding vector<float, 2>);
CREATE TABLE events (day int, at int, note text, other text, owner text STATIC, PRIMARY KEY (day, at))
  WITH CLUSTERING ORDER BY (at DESC) AND comment = 'shop.events; kept';
CREATE TABLE hits (page text PRIMARY KEY, views counter, likes counter);
CREATE TABLE "Odd" (id uuid PRIMARY KEY, "Value" int, span duration, far timestamp) WITH default_time_to_live = 90000;
CREATE TABLE spare (id int PRIMARY KEY);
CREATE INDEX ON people (name) USING 'sai';
CREATE MATERIALIZED VIEW notes AS SELECT day, at, note FROM events
  WHERE day IS NOT NULL AND at IS NOT NULL AND note IS NOT NULL PRIMARY KEY (note, day, at);
CREATE KEYSPACE other WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
USE other;
CREATE TABLE things (id int PRIMARY KEY)`,
  'db/V1.1__more.cql': 'ALTER TABLE spare ADD note text;',
  'db/V1.1__more.down.cql': 'DROP TABLE spare;',
  'seed/1.cql': `BEGIN BATCH
  INSERT INTO events (day, at, note) VALUES (1, 1, $$it's; here$$);
  INSERT INTO events (day, at) VALUES (1, 2);
APPLY BATCH;
UPDATE events SET owner = 'ada' WHERE day = 1;
UPDATE events SET owner = 'alone' WHERE day = 2;
UPDATE events USING TIMESTAMP 77 SET note = 'updated' WHERE day = 3 AND at = 1;
UPDATE events USING TTL 50000 SET other = 'brief' WHERE day = 1 AND at = 1;
UPDATE hits SET views = views + 0 WHERE page = 'zero';
INSERT INTO "Odd" (id, "Value", span, far) VALUES (${ID}, blobAsInt(0x), 1y2d, 9000000000000000000) USING TTL 0;`,
  'seed/2.yml': `people:
  - { id: 1, name: Ada, home: { street: High, Zip: 7, tags: [b, a] }, work: { street: Low }, scores: { 2: 1.10 },
      nicks: [x, x], pair: [1, one], photo: !!binary AAE=, born: 2024-01-02 03:04:05Z, ratio: 0.1, embedding: [1, 2.5] }
other.things: [{ id: 9 }]`,
  'seed/hits.json': '[{"page": "home", "views": 9007199254740993}]',
  'seed/people.csv': `id,NAME,home,nicks,scores\n2,007,"{street: 'It''s', ""Zip"": -1}","[""j""]",{1: 2.50}\n`,
};
const TABLES = ['people', 'events', 'hits', '"Odd"', 'spare', 'notes'];

suite('Cassandra', ['image:cassandra'], () => {
  describe('a seeded keyspace', () => {
    const main = {
      image: IMAGES.cassandra,
      ...{ database: 'shop', migrations: 'db', fixtures: 'seed', copies: 1, export: { DC: '{datacenter}' } },
      settings: { materialized_views_enabled: true },
    };
    let [cwd, env, database, seeded] = [];
    const run = (...words) => dbrig(words, { cwd, env });
    const cql = (work) => withSession(database.user, new AbortController().signal, work);
    const change = (...statements) =>
      cql(async (session) => {
        for (const statement of ['USE shop', ...statements]) await session.run(statement);
      });
    const rows = async (query) => JSON.parse((await run('sql', '--json', query)).stdout);
    const dump = (keyspace = 'shop') =>
      cql(async (session) => {
        const selects = [...TABLES.map((table) => `* FROM ${keyspace}.${table}`), '* FROM other.things'];
        selects.push(`WRITETIME(note), WRITETIME(other), WRITETIME(owner) FROM ${keyspace}.events`);
        const found = [];
        for (const select of selects) found.push(await session.bytes(`SELECT ${select}`));
        return found;
      });
    const truncations = () =>
      cql(async ({ run }) => {
        const [{ truncated_at: records }] = (await run('SELECT truncated_at FROM system.local')).rows;
        const { rows } = await run("SELECT table_name, id FROM system_schema.tables WHERE keyspace_name = 'shop'");
        const recordOf = (id) => [...records].find(([table]) => table.equals(id))?.[1].toString('hex');
        return Object.fromEntries(rows.map((row) => [row.table_name, recordOf(row.id)]));
      });

    beforeAll(async () => {
      cwd = project({ ...FILES, 'dbrig.yml': JSON.stringify({ databases: { main }, 'env-presets': 'spring' }) });
      env = { DBRIG_STATE_DIR: project() };
      const { status, stderr } = await run('up', '--timeout', '280');
      if (status !== 0) throw new Error(stderr);
      database = databaseOf(readRig(env.DBRIG_STATE_DIR).members[0]);
      seeded = await dump();
    });
    afterAll(() => run('down'));

    test('exports its contact point, keyspace and datacenter', async () => {
      const address = `${database.user.host}:${database.user.port}`;
      const variables = JSON.parse((await run('env', '--json')).stdout);
      expect(variables).toMatchObject({
        ...{ DATABASE_URL: `cassandra://${address}/shop`, MAIN_CONTACT_POINT: address, MAIN_KEYSPACE: 'shop' },
        ...{ MAIN_DATACENTER: 'datacenter1', DC: 'datacenter1', SPRING_CASSANDRA_CONTACT_POINTS: address },
        ...{ SPRING_CASSANDRA_KEYSPACE_NAME: 'shop', SPRING_DATA_CASSANDRA_LOCAL_DATACENTER: 'datacenter1' },
      });
      expect(variables).not.toHaveProperty('SPRING_CASSANDRA_USERNAME');
    });

    test('holds what the scripts and data sets say', async () => {
      const [ada, bond] = await rows('SELECT * FROM people WHERE id IN (1, 2)');
      expect(ada).toEqual({
        ...{ id: '1', name: 'Ada', home: '{"street":"High","Zip":7,"tags":["a","b"]}', scores: '{"2":"1.10"}' },
        ...{ work: '{"street":"Low","Zip":null,"tags":null}', nicks: '["x","x"]', pair: '[1,"one"]', photo: '0x0001' },
        ...{ born: '2024-01-02T03:04:05.000Z', ratio: '0.1', embedding: '[1,2.5]' },
      });
      expect(bond).toMatchObject({
        name: '007',
        home: `{"street":"It's","Zip":-1,"tags":null}`,
        nicks: '["j"]',
        scores: '{"1":"2.50"}',
      });
      expect(await rows("SELECT views, likes FROM hits WHERE page IN ('home', 'zero')")).toEqual([
        { views: '9007199254740993', likes: null },
        { views: '0', likes: null },
      ]);
      expect(await rows('SELECT note FROM events WHERE day = 1')).toEqual([{ note: null }, { note: "it's; here" }]);
      const [{ replication }] = await rows(
        "SELECT replication FROM system_schema.keyspaces WHERE keyspace_name = 'shop'",
      );
      expect(replication).toContain('NetworkTopologyStrategy');
      expect(await dump('shop_1')).toEqual(seeded);
    });

    test('a reset gives the seeded cells, and truncates only what changed', async () => {
      await change(
        'DELETE FROM events USING TIMESTAMP 9000000000000000000 WHERE day = 1',
        "UPDATE hits SET views = views + 5, likes = likes + 1 WHERE page = 'home'",
        "INSERT INTO people (id, name) VALUES (3, 'Eve') IF NOT EXISTS",
        'TRUNCATE "Odd"',
        'DELETE FROM other.things WHERE id = 9',
      );
      expect(await dump()).not.toEqual(seeded);
      expect((await run('reset')).status).toBe(0);
      expect(await dump()).toEqual(seeded);
      const [{ life }] = await rows('SELECT TTL(other) AS life FROM events WHERE day = 1 AND at = 1');
      expect(life / 50000).toBeCloseTo(1, 1);
      expect(await rows('SELECT TTL(span) AS life FROM "Odd"')).toEqual([{ life: null }]);
      expect(await rows("SELECT id FROM people WHERE name = 'Ada'")).toEqual([{ id: '1' }]);
      const before = await truncations();
      await run('reset');
      // Only that table has a cell that expires.
      expect(await truncations()).toEqual({ ...before, events: expect.not.stringMatching(before.events) });
      expect(await rows('SELECT * FROM system_views.snapshots')).toEqual([]);
    });

    test('after a reset, a row that UPDATE made still goes with its last cell', async () => {
      await change(
        'DELETE note FROM events WHERE day = 3 AND at = 1',
        'DELETE note, other FROM events WHERE day = 1 AND at = 1',
      );
      expect(await rows('SELECT day, at FROM events WHERE day IN (1, 3) AND at = 1')).toEqual([{ day: '1', at: '1' }]);
      await run('reset');
    });

    test.each([
      ['a dropped and added column', ['ALTER TABLE people DROP nicks', 'ALTER TABLE people ADD nicks list<text>']],
      ['a dropped keyspace', ['DROP KEYSPACE shop']],
    ])('a reset undoes %s', async (_, statements) => {
      await change(...statements);
      expect(await run('reset')).toMatchObject({ status: 0 });
      expect(await dump()).toEqual(seeded);
    });

    test('a clone is seeded, and resets alone', async () => {
      await change('TRUNCATE hits');
      expect((await run('clone', 'extra')).stdout).toMatch(/\/extra\n$/);
      await change('DELETE FROM extra.people WHERE id = 1');
      await run('reset', '--copy', 'extra');
      expect(await dump('extra')).toEqual(seeded);
      expect(await rows('SELECT * FROM hits')).toEqual([]);
      expect((await run('clone', 'extra')).stderr).toContain('already exists');
      await run('reset');
    });

    test('its own client runs logged in', async () => {
      const { stdout, status } = await run('exec', '--', 'cqlsh', '-e', 'SELECT name FROM people WHERE id = 1');
      expect([status, stdout]).toEqual([0, expect.stringContaining('Ada')]);
    });

    test.each([
      ['a.cql', 'SELECT * FROM people;\nSELECT *\n  FORM people;', /a\.cql:3: .*FORM/],
      ['people.yml', '- id: 1\n- id: x', /people\.yml:2: people: .*x/],
      ['people.yml', '- id: 1\n- id: 1', /people\.yml:2: .*primary key of the one on line 1/],
      ['people.yml', '- id: 1\n  nmae: x', /people\.yml:\d: people has no column "nmae".*"name"/],
      ['people.csv', 'id,home\n1,{road: 1}', /people\.csv:2: people\.home: The type address has no field "road"/],
    ])('a fault in %s has its line', async (name, text, message) => {
      const path = join(project({ [name]: text }), name);
      const task = { reporter: { info() {}, warn() {}, debug() {} }, signal: new AbortController().signal };
      const step = await fixtures.planFixtures({ ...database.spec, fixtures: [{ path }] }, task.reporter);
      expect(await step.run(database, task).catch(describeError)).toMatch(message);
    });
  });

  suite('as a Compose service', ['docker-compose'], () =>
    test('has its own datacenter, a login if one is asked for, and what its initialiser made', async () => {
      const environment = { CASSANDRA_ENDPOINT_SNITCH: 'GossipingPropertyFileSnitch', CASSANDRA_DC: 'north' };
      const init = {
        image: IMAGES.cassandra,
        depends_on: { db: { condition: 'service_healthy' } },
        entrypoint: [
          'cqlsh',
          'db',
          '-u',
          'app',
          '-p',
          "s'cret",
          '-e',
          'CREATE TABLE test.t (id int PRIMARY KEY); INSERT INTO test.t (id) VALUES (1)',
        ],
      };
      const healthcheck = { test: ['CMD', 'true'] };
      const db = { image: IMAGES.cassandra, environment, healthcheck, volumes: ['./data:/var/lib/cassandra'] };
      const space = workspace({
        'data/private': 'x',
        'compose.yml': JSON.stringify({ services: { db, init } }),
        'dbrig.yml': JSON.stringify({
          compose: 'compose.yml',
          databases: { db: { username: 'app', password: "s'cret" } },
        }),
      });
      const { db: connection } = JSON.parse(await space.ok('up', '--json', '--timeout', '280'));
      expect(connection).toMatchObject({ engine: 'cassandra', username: 'app', details: { datacenter: 'north' } });
      await space.ok('sql', 'INSERT INTO t (id) VALUES (2)');
      await space.ok('reset');
      expect(await space.ok('sql', '--no-header', 'SELECT * FROM t')).toBe('1\n');
      const stranger = { ...connection, username: 'cassandra', password: 'cassandra' };
      await expect(withSession(stranger, new AbortController().signal, () => {})).rejects.toThrow(/incorrect/);
    }),
  );
});
