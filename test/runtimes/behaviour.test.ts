import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { runtimeNamed } from '../../src/runtimes/index.ts';
import { reservePort } from '../../src/runtimes/native/port.ts';
import { PortTaken } from '../../src/runtimes/runtime.ts';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { cachedStates, rows, startRig } from '../support/servers.ts';
import { listenersOn, memberIn, PROC, processesWith } from '../support/traces.ts';

const AWKWARD = `it's "a" $ecret @/\\ é#1`;
const FILES = {
  'db/1_notes.sql': 'CREATE TABLE notes (id serial PRIMARY KEY, body varchar(40));',
  'notes.sql': "INSERT INTO notes (body) VALUES ('naïve 🐘'), (NULL);",
};
const NOTES = [
  ['1', 'naïve 🐘'],
  ['2', null],
];

const MYSQL = {
  accounts: 'SELECT DISTINCT user FROM mysql.user',
  berlin: "SELECT CONVERT_TZ('2024-07-01 12:00:00', '+00:00', 'Europe/Berlin')",
  refusal: /Access denied|mysql_native_password' is not loaded/,
};
const DIALECTS = {
  postgres: {
    accounts: 'SELECT rolname FROM pg_roles WHERE rolcanlogin',
    berlin: "SELECT timestamptz '2024-07-01 12:00:00Z' AT TIME ZONE 'Europe/Berlin'",
    refusal: /password/,
  },
  mariadb: MYSQL,
  mysql: MYSQL,
};

const as = (database, login) => ({ ...database, user: { ...database.user, ...login } });

function lifeCycle(runtime, engine) {
  const { accounts, berlin, refusal } = DIALECTS[engine];
  const name = `cycle-${runtime}-${engine}`;
  const databases = `${name}: ${IMAGES[engine]}`;
  const inputs = { runtime, databases, migrations: 'db', fixtures: 'notes.sql', username: 'änne' };
  let cold, warm;
  beforeAll(async () => {
    const place = { directory: project(FILES) };
    cold = await startRig(inputs, place);
    await rows(cold.databases[0], "INSERT INTO notes (body) VALUES ('written by a test')");
    warm = await startRig({ ...inputs, password: AWKWARD }, place);
  });
  afterAll(() => Promise.all([cold?.stop(), warm?.stop()]));

  test('a cold start is migrated and seeded', async () => {
    expect(cold.rig.members[0]).toMatchObject({ runtime, stateCacheHit: false });
    expect(await rows(cold.databases[0], 'SELECT * FROM notes ORDER BY id')).toEqual([
      ...NOTES,
      ['3', 'written by a test'],
    ]);
  });

  test('a warm start has the seeded rows, and its ids go on from them', async () => {
    expect(warm.rig.members[0].stateCacheHit).toBe(true);
    await rows(warm.databases[0], "INSERT INTO notes (body) VALUES ('next')");
    expect(await rows(warm.databases[0], 'SELECT * FROM notes ORDER BY id')).toEqual([...NOTES, ['3', 'next']]);
  });

  test.each(['user', 'admin'])("a warm start takes this run's password for the %s, and not the last", async (who) => {
    const [database] = warm.databases;
    const { username } = database[who];
    expect(await rows(as(database, { username, password: AWKWARD }), 'SELECT 1')).toEqual([['1']]);
    const { password } = cold.databases[0].user;
    await expect(rows(as(database, { username, password }), 'SELECT 1')).rejects.toThrow(refusal);
  });

  test('no account logs in without a password', async () => {
    for (const [database] of [cold.databases, warm.databases]) {
      for (const [username] of [...(await rows(database, accounts)), ['stranger']]) {
        const login = as(database, { username, password: '' });
        await expect(rows(login, 'SELECT 1'), username).rejects.toThrow(refusal);
      }
    }
  });

  test('named time zones work', async () => {
    expect(await rows(warm.databases[0], berlin)).toEqual([['2024-07-01 14:00:00']]);
  });

  suite('as the machine sees it', [PROC], () => {
    test('it listens on 127.0.0.1 alone', () => {
      for (const { databases } of [cold, warm]) expect(listenersOn(databases[0].user.port)).toEqual(['0100007F']);
    });

    test('no command line has a password', () => {
      expect(processesWith(cold.databases[0].user.password, AWKWARD)).toEqual([]);
    });
  });

  test('neither the log nor the cache has a password', async () => {
    const entries = cachedStates(name).map((file) => readFileSync(file));
    expect(entries.length).toBeGreaterThan(0);
    for (const { id, password } of [...cold.rig.members, ...warm.rig.members]) {
      const log = await text(await (await runtimeNamed(runtime)).log(id));
      expect(log).toMatch(/ready (to accept|for) connections/);
      expect(log).not.toContain(password);
      expect(entries.some((entry) => entry.includes(password))).toBe(false);
    }
  });

  test('removing a server leaves the other, and can be repeated', async () => {
    await warm.stop();
    const { id } = warm.rig.members[0];
    const { condition, log, remove } = await runtimeNamed(runtime);
    expect([await condition(id), await log(id), await remove(id)]).toEqual([undefined, undefined, undefined]);
    await expect(rows(warm.databases[0], 'SELECT 1')).rejects.toThrow();
    expect(await rows(cold.databases[0], 'SELECT 1')).toEqual([['1']]);
  });
}

function commands(runtime) {
  const config = (keys = {}) => JSON.stringify({ databases: { main: { image: IMAGES.postgres, ...keys } } });
  const flags = ['--runtime', runtime, '--cache-images', 'false'];
  const conditionOf = async (state) => (await runtimeNamed(runtime)).condition(memberIn(state).id);

  test('a server outlives `up`, is reused, and has its settings, copies and reset', async () => {
    const keys = { migrations: 'db', fixtures: 'notes.sql', settings: { work_mem: '7MB' }, reset: true, copies: 1 };
    const { ok } = workspace({ ...FILES, 'dbrig.yml': config({ ...keys, storage: 'disk' }) });
    const { main } = JSON.parse(await ok('up', '--json', ...flags));
    expect(main.url).toBe(`postgresql://test:${main.password}@127.0.0.1:${main.port}/test?sslmode=disable`);
    expect(main.copies).toEqual([main.url.replace('/test?', '/test_1?')]);
    expect(JSON.parse(await ok('up', '--json', ...flags)).main).toEqual(main);
    await ok('sql', 'DELETE FROM notes');
    await ok('reset');
    expect(await ok('sql', '--no-header', "SELECT count(*), current_setting('work_mem') FROM notes")).toBe('2\t7MB\n');
    expect(await ok('logs')).toContain('ready to accept connections');
  });

  test('a fixed port is refused while it is taken, and used once it is free', async () => {
    const { port, release } = await reservePort(undefined);
    onTestFinished(release);
    const inputs = { runtime, databases: IMAGES.postgres, port: String(port), 'cache-state': 'read-only' };
    const error = await startRig(inputs).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(PortTaken);
    expect(error.message).toBe(`Port ${port} is taken.`);
    await release();
    const { databases, stop } = await startRig(inputs);
    onTestFinished(stop);
    expect(databases[0].user.port).toBe(port);
  });

  test("a setting that the server refuses fails in the server's words", async () => {
    const { run, state } = workspace({ 'dbrig.yml': config({ settings: { no_such_thing: 1 } }) });
    const { status, stderr } = await run('up', ...flags);
    expect(stderr).toContain('unrecognized configuration parameter "no_such_thing"');
    expect(status).toBe(1);
    expect(await conditionOf(state)).toBeUndefined();
  });
}

for (const [runtime, kind] of [
  ['docker', 'image'],
  ['native', 'native'],
]) {
  for (const engine of Object.keys(DIALECTS)) {
    suite(`${engine} on the ${runtime} runtime`, [`${kind}:${engine}`], () => lifeCycle(runtime, engine));
  }
  suite(`commands on the ${runtime} runtime`, [`${kind}:postgres`], () => commands(runtime));
}
