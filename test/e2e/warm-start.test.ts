import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { docker } from '../support/engine.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { rows, startRig } from '../support/servers.ts';

const AWKWARD = `it's a "pa$$" @/\\ wörd:%41;#?`;

const POSTGRES = {
  schema: 'CREATE TABLE item (id serial PRIMARY KEY, name text); CREATE UNLOGGED TABLE scratch AS SELECT 1 AS n',
  settings: { work_mem: '7MB' },
  facts:
    "SELECT current_setting('work_mem'), current_setting('fsync'), timestamptz '2024-01-01 UTC' AT TIME ZONE 'Asia/Tokyo'",
  expected: ['7MB', 'off', '2024-01-01 09:00:00'],
  privileged: 'SELECT count(*) FROM pg_authid',
  dump: ({ containerId }, { spec }) => docker('exec', containerId, 'pg_dump', '-U', 'postgres', spec.database),
};
const mysqlFamily = {
  schema: 'CREATE TABLE item (id int AUTO_INCREMENT PRIMARY KEY, name text)',
  settings: { long_query_time: '7' },
  facts:
    "SELECT round(@@long_query_time), @@innodb_flush_log_at_trx_commit, convert_tz('2024-01-01', 'UTC', 'Asia/Tokyo')",
  expected: ['7', '0', '2024-01-01 09:00:00'],
  privileged: 'SELECT count(*) FROM mysql.user',
  dump: async (_, database) =>
    JSON.stringify([
      await rows(database, 'SHOW CREATE TABLE item'),
      await rows(database, 'SHOW GRANTS'),
      await rows(database, 'SELECT * FROM item'),
    ]).replace(/ IDENTIFIED BY PASSWORD '[^']*'/, ''),
};
const ENGINES = { postgres: POSTGRES, postgres18: POSTGRES, mariadb: mysqlFamily, mysql: mysqlFamily };

/** A project with a cache of its own. */
function setUp(files = {}, image = IMAGES.postgres) {
  const [directory, cache] = [project(files), project()];
  return {
    entries: (kind = 'seeded') =>
      readdirSync(cache, { recursive: true })
        .filter((name) => name.includes(`_${kind}`))
        .map((name) => join(cache, name)),
    async start(keys = {}, inputs = {}) {
      const started = await startRig(
        { databases: stringify({ main: { image, ...keys } }), ...inputs },
        { directory, cache },
      );
      onTestFinished(started.stop);
      const [[member], [database]] = [started.rig.members, started.databases];
      return { ...started, member, database, hit: member.stateCacheHit, log: started.lines.join('\n') };
    },
  };
}

for (const [engine, { schema, settings, facts, expected, privileged, dump }] of Object.entries(ENGINES)) {
  suite(`a warm start of ${engine}`, [`image:${engine}`], () => {
    test("equals the cold one, but has this run's password", async () => {
      const { start, entries } = setUp(
        {
          'init.sql':
            'CREATE TABLE extra.made_by_init AS SELECT count(*) AS n FROM information_schema.tables; GRANT SELECT ON extra.made_by_init TO "üser-1"'.replaceAll(
              '"',
              engine.startsWith('postgres') ? '"' : '`',
            ),
          'db/V1__schema.sql': schema,
          'seed.sql': "INSERT INTO item (name) VALUES ('é'), ('gone'); DELETE FROM item WHERE name = 'gone'",
        },
        IMAGES[engine],
      );
      const names = { database: 'ünï-db', username: 'üser-1', superuser: false, schemas: ['extra'] };
      const keys = { ...names, settings, init: 'init.sql', migrations: 'db', fixtures: 'seed.sql' };
      const snapshot = async ({ member, database }) =>
        (await dump(member.address, database)).replace(/^\\(un)?restrict .*/gm, '');

      const cold = await start(keys);
      const seeded = await snapshot(cold);
      await rows(cold.database, "INSERT INTO item (name) VALUES ('written by a test')");
      const warm = await start({ ...keys, password: AWKWARD });
      expect([cold.hit, warm.hit, cold.warnings, warm.warnings]).toEqual([false, true, [], []]);
      expect(warm.member.timings.map(({ phase }) => phase)).toEqual(['image', 'cache', 'start']);
      expect(await snapshot(warm)).toBe(seeded);
      expect(seeded).toContain('é');

      for (const { database, member } of [cold, warm]) {
        expect(await rows(database, facts)).toEqual([expected]);
        expect(await rows(database, 'SELECT count(*) FROM extra.made_by_init')).toEqual([['1']]);
        await expect(rows(database, privileged)).rejects.toThrow(/denied/);
        await rows({ ...database, user: database.admin }, privileged);
        expect(await docker('top', member.address.containerId)).not.toContain(member.password);
        expect(await docker('inspect', member.address.containerId)).not.toContain(member.password);
        expect(await docker('logs', member.address.containerId)).not.toContain(member.password);
      }
      for (const login of [warm.database.user, warm.database.admin]) {
        for (const password of [cold.member.password, '']) {
          await expect(rows({ ...warm.database, user: { ...login, password } }, 'SELECT 1')).rejects.toThrow(
            /password/,
          );
        }
      }
      expect(entries('').map((file) => readFileSync(file).includes(cold.member.password))).toEqual([
        false,
        false,
        false,
      ]);
    });
  });
}

suite('the state cache', ['image:postgres'], () => {
  test('survives damage, expires, and says why it missed', async () => {
    const { start, entries } = setUp({ 'a.sql': 'CREATE TABLE t AS SELECT 1 AS n', 'b.sql': 'SELECT 1' });
    const keys = { migrations: 'a.sql' };
    const newest = () => entries().sort().at(-1);
    // Two jobs save the same key at once.
    const twins = await Promise.all([start(keys), start(keys)]);
    expect(twins.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect(twins[0].log + twins[1].log).toContain('Starting cold: the cache has no entry.');

    const flip = (bytes) => bytes.fill(~bytes[bytes.length >> 1], bytes.length >> 1, (bytes.length >> 1) + 1);
    for (const [damage, words] of [
      [(bytes) => bytes.subarray(0, 1e6), 'cut short'],
      [flip, 'cannot use its cached state'],
    ]) {
      for (const file of entries()) writeFileSync(file, damage(readFileSync(file)));
      const { hit, warnings, database } = await start(keys);
      expect([hit, warnings]).toEqual([false, [expect.stringContaining(words)]]);
      expect(await rows(database, 'TABLE t')).toEqual([['1']]);
    }

    for (const file of entries().sort().slice(0, -1)) rmSync(file);
    renameSync(newest(), newest().replace(/\d+(?=\.\d+$)/, Date.now() - 25 * 3_600_000));
    const READ = { 'cache-state': 'read-only' };
    expect((await start(keys, { 'cache-max-age': '2d' })).hit).toBe(true);
    expect((await start(keys, READ)).log).toContain('the entry has expired (25 h).');
    renameSync(newest(), newest().replace(/\d+(?=\.\d+$)/, Date.now()));
    const before = entries('');
    const changed = await start({ ...keys, fixtures: 'b.sql' }, READ);
    expect(changed.log).toContain('the newest entry differs in fixtures.');
    expect(changed.member.timings.map(({ phase }) => phase)).not.toContain('capture');
    expect(entries('')).toEqual(before);
  });

  test('holds the result of migrate-command only with cache-key-files, on disk too', async () => {
    const { start, entries } = setUp({ 'schema.rb': '' });
    const keys = { 'migrate-command': 'echo "migrating $DATABASE_USERNAME"', storage: 'disk' };
    expect((await start(keys)).log).toContain('"migrate-command" has no "cache-key-files".');
    expect(entries()).toEqual([]);
    expect((await start({ ...keys, 'cache-key-files': '*.rb' })).lines).toContain('migrating test');
    const warm = await start({ ...keys, 'cache-key-files': '*.rb' });
    expect([warm.hit, warm.lines.includes('migrating test')]).toEqual([true, false]);
  });

  test('never holds a password that a script stored', async () => {
    const { start, entries } = setUp({ 'a.sql': "CREATE TABLE t AS SELECT 'a long, rare password' AS p" });
    const { warnings, database } = await start({ migrations: 'a.sql', password: 'a long, rare password' });
    expect([warnings, entries()]).toEqual([[expect.stringContaining('holds the password in the clear')], []]);
    expect(await rows(database, 'SELECT count(*) FROM t')).toEqual([['1']]);
  });
});

const OTHER_ACCOUNT = {
  postgres: "CREATE ROLE app LOGIN PASSWORD '$MAIN_PASSWORD'; CREATE ROLE fixed LOGIN PASSWORD 'fixed'",
  mariadb: "CREATE USER aaa IDENTIFIED BY 'fixed'; CREATE USER app IDENTIFIED BY '$MAIN_PASSWORD'",
};
const throughCommand = (engine) => ({
  'migrate-command':
    engine === 'postgres'
      ? `psql "$MAIN_URL" -c "${OTHER_ACCOUNT.postgres}"`
      : `MYSQL_PWD=$MAIN_PASSWORD mariadb -h $MAIN_HOST -P $MAIN_PORT -u test -e "${OTHER_ACCOUNT.mariadb}"`,
  'cache-key-files': 'a.sql',
});

const VOLATILE = {
  postgres: [
    ['ALTER SYSTEM', "ALTER SYSTEM SET work_mem = '9MB'", { password: AWKWARD }],
    ['tablespace far', "COPY (SELECT) TO PROGRAM 'mkdir /tmp/far; cat'; CREATE TABLESPACE far LOCATION '/tmp/far'", {}],
    ['the account app may', '', throughCommand('postgres')],
  ],
  mariadb: [
    ['SET GLOBAL', 'SET GLOBAL long_query_time = 9', { password: AWKWARD }],
    ['other stopwords', 'SET innodb_ft_enable_stopword = 0; CREATE TABLE t (s text, FULLTEXT (s))', {}],
    ['far has a folder', "CREATE TABLE far (n int) DATA DIRECTORY = '/tmp/far'", {}],
    ['the account app may', '', throughCommand('mariadb')],
  ],
};

for (const [engine, cases] of Object.entries(VOLATILE)) {
  suite(`what a restart of ${engine} could change`, [`image:${engine}`, 'psql', 'mariadb'], () => {
    test.each(cases)('is not cached: %s', async (reason, script, keys) => {
      const { start, entries } = setUp({ 'a.sql': script }, IMAGES[engine]);
      expect((await start({ init: 'a.sql', ...keys })).log).toContain(reason);
      expect(entries()).toEqual([]);
    });
  });
}

suite("MariaDB's time zones", ['image:mariadb'], () => {
  test('are all there for the scripts of an image', async () => {
    const script =
      "CREATE TABLE t AS SELECT convert_tz('2024-01-01', 'UTC', 'America/Argentina/Salta') a, convert_tz('2024-07-01', 'UTC', 'US/Eastern') b";
    const { start } = setUp({ '0.sql': script }, IMAGES.mariadb);
    const { database } = await start(
      { files: { '/docker-entrypoint-initdb.d/': '0.sql' } },
      { 'cache-state': 'false' },
    );
    expect((await rows(database, 'SELECT * FROM t'))[0].map((text) => text.slice(0, 13))).toEqual([
      '2023-12-31 21',
      '2024-06-30 20',
    ]);
  });
});

suite('an image that does not start as root', ['image:postgres'], () => {
  test('starts cold and warm in memory', async () => {
    const { start } = setUp({ 'image/Dockerfile': `FROM ${IMAGES.postgres}\nUSER postgres\n` });
    const keys = { image: undefined, build: 'image' };
    const [cold, warm] = [await start(keys), await start(keys)];
    expect([cold.hit, warm.hit, warm.warnings]).toEqual([false, true, []]);
    expect(await rows(warm.database, 'SELECT 1')).toEqual([['1']]);
  });
});
