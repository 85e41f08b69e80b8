import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { withConnection } from '../../src/engines/redis/connect.ts';
import { inspectable } from '../engines/seeded.ts';
import { dbrig } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { oneDatabase } from '../support/one-database.ts';

suite('a fixture that reads the clock', ['image:postgres', 'image:mariadb'], () => {
  const SCHEMA = {
    postgres: `CREATE TABLE t (at timestamptz); CREATE TABLE lease (n int, ends timestamptz DEFAULT now() + interval '1h');
      CREATE TABLE stamped (n int, at timestamptz DEFAULT now());
      CREATE FUNCTION inner_one() RETURNS timestamptz LANGUAGE sql AS 'SELECT clock_timestamp()';
      CREATE VIEW outer_one AS SELECT inner_one()`,
    mariadb: 'CREATE TABLE t (at datetime)',
  };
  test.each([
    ['postgres', "INSERT INTO t VALUES (now() + interval '1 hour')", false],
    ['postgres', 'COPY t FROM stdin;\ntomorrow\n\\.\n', false],
    ['postgres', 'INSERT INTO t TABLE outer_one', false],
    ['postgres', 'INSERT INTO lease VALUES (1)', false],
    ['postgres', 'INSERT INTO stamped VALUES (1); CREATE TABLE later (at date DEFAULT CURRENT_DATE)', true],
    ['mariadb', 'INSERT INTO t VALUES (UTC_TIMESTAMP)', false],
  ])('on %s, %j is cached: %s', async (engine, fixture, cached) => {
    const { up, ok } = oneDatabase(
      IMAGES[engine],
      { migrations: 'a.sql', fixtures: 'b.sql' },
      { 'a.sql': SCHEMA[engine], 'b.sql': fixture },
    );
    await up();
    await ok('down');
    const { stateCacheHit, log } = await up();
    expect([stateCacheHit, log.includes('Ran b.sql'), log.includes('Applied a.sql')]).toEqual([cached, !cached, false]);
  });
});

suite('a script that rewrites accounts', ['image:postgres', 'image:mariadb'], () => {
  test.each([
    ['postgres', "ALTER ROLE postgres PASSWORD 'other'; ALTER ROLE test NOLOGIN"],
    ['mariadb', "DELETE FROM mysql.global_priv WHERE user = 'test'; ALTER USER root IDENTIFIED BY 'other'"],
  ])('leaves the logins of %s working, cold and cached', async (engine, script) => {
    const { up, ok, sql } = oneDatabase(IMAGES[engine], { init: 'a.sql' }, { 'a.sql': script });
    for (const hit of [false, true]) {
      expect(await up()).toMatchObject({ stateCacheHit: hit });
      await ok('reset');
      expect(await sql('SELECT 1')).toBe('1');
      await ok('down');
    }
  });
});

suite("PostgreSQL's settings and `dbrig reset`", ['image:postgres'], () => {
  test("an image's ALTER SYSTEM holds, a slot sees each commit, and slots and subscriptions come back", async () => {
    const { up, ok, sql } = oneDatabase(
      IMAGES.postgres,
      {
        files: { '/docker-entrypoint-initdb.d/': 'feed.sql' },
        migrations: 'a.sql',
        settings: { max_prepared_transactions: 2 },
      },
      {
        'feed.sql': 'ALTER SYSTEM SET wal_level = logical',
        'a.sql': `CREATE TABLE t (n int); SELECT pg_create_logical_replication_slot('feed', 'test_decoding');
          CREATE SUBSCRIPTION seeded CONNECTION 'dbname=absent' PUBLICATION p WITH (connect = false, slot_name = NONE);
          ALTER DATABASE test IS_TEMPLATE true`,
      },
    );
    await up();
    const attached = () =>
      sql(`SELECT slot_name FROM pg_replication_slots WHERE database = 'test' UNION ALL SELECT datistemplate::text FROM pg_database WHERE datname = 'test'
        UNION ALL SELECT subname FROM pg_subscription JOIN pg_database d ON d.oid = subdbid WHERE datname = 'test'`);
    await sql(`SELECT pg_create_logical_replication_slot('other', 'pgoutput'); DROP SUBSCRIPTION seeded;
      CREATE SUBSCRIPTION added CONNECTION 'dbname=absent' PUBLICATION p WITH (connect = false)`);
    await sql("BEGIN; INSERT INTO t VALUES (1); PREPARE TRANSACTION 'left'");
    await ok('reset');
    expect(await attached()).toBe('feed\ntrue\nseeded');
    expect(
      await sql(
        "INSERT INTO t VALUES (2); SELECT data FROM pg_logical_slot_get_changes('feed', NULL, NULL) WHERE data ~ 'table'",
      ),
    ).toBe('table public.t: INSERT: n[integer]:2');
    await sql('DROP SUBSCRIPTION seeded');
  });
});

for (const engine of ['postgres', 'mariadb', 'mysql']) {
  suite(`a \`dbrig reset\` of ${engine} that is killed`, [`image:${engine}`], () => {
    test('leaves the old database or the new one, whole', async () => {
      const names = Array.from({ length: 25 }, (_, n) => `t${n}`);
      const schema = names.map(
        (name) => `CREATE TABLE ${name} AS SELECT 1 AS n; CREATE VIEW v${name} AS SELECT * FROM ${name};`,
      );
      const { up, ok, database, cwd, env } = oneDatabase(
        IMAGES[engine],
        { migrations: 'a.sql' },
        { 'a.sql': schema.join('') },
      );
      await up();
      const rig = inspectable(database());
      const on = async (text) => {
        const run = await rig.open();
        return run(text).finally(run.end);
      };
      const total = async () =>
        (await on(`SELECT ${names.map((name) => `(SELECT n FROM v${name})`).join(' + ')}`))[0][0];
      const started = performance.now();
      await ok('reset');
      const whole = performance.now() - started;
      for (let share = 0.3; share < 1; share += 0.08) {
        await expect.poll(() => on(names.map((name) => `UPDATE ${name} SET n = 2`).join(';')).then(total)).toBe('50');
        const running = dbrig(['reset'], { cwd, env });
        await sleep(whole * share);
        running.child.kill('SIGKILL');
        await running;
        await expect.poll(total).toMatch(/^(25|50)$/);
      }
      await ok('reset');
      expect(await total()).toBe('25');
    });
  });
}

suite("MySQL's settings", ['image:mariadb', 'image:mysql'], () => {
  test("an image's own options win over dbrig's", async () => {
    const files = {
      Dockerfile: `FROM ${IMAGES.mysql}\nCOPY a.cnf /etc/mysql/conf.d/`,
      'a.cnf': '[mysqld]\ncharacter_set_server=latin1\ncollation_server=latin1_bin\nloose_max_connections=9',
    };
    const { up, sql } = oneDatabase(undefined, { build: '.' }, files);
    await up();
    expect(await sql('SELECT @@collation_server, @@max_connections, @@sync_binlog, @@log_bin')).toBe(
      'latin1_bin\t9\t0\t1',
    );
  });

  test('with lower_case_table_names a copy of a database with capitals resets', async () => {
    const { up, sql } = oneDatabase(
      IMAGES.mariadb,
      { database: 'HelpDesk', settings: { lower_case_table_names: 1 }, migrations: 'a.sql', reset: true, copies: 1 },
      { 'a.sql': 'CREATE TABLE Tickets (id int AUTO_INCREMENT PRIMARY KEY); INSERT INTO Tickets VALUES ()' },
    );
    await up();
    for (const name of ['HelpDesk', 'HelpDesk_1']) {
      const add = 'INSERT INTO Tickets VALUES ()';
      expect(await sql(`USE ${name}; ${add}; CALL dbrig_reset(); ${add}; SELECT id FROM Tickets`)).toBe('1\n2');
    }
  });
});

suite('`dbrig reset` of MongoDB', ['image:mongodb'], () => {
  test('restores stored functions', async () => {
    const add = (_id) =>
      JSON.stringify({ insert: 'system.js', documents: [{ _id, value: { $code: 'function () {}' } }] });
    const { up, ok, sql } = oneDatabase(IMAGES.mongodb, { migrations: 'a.json' }, { 'a.json': add('seeded') });
    await up();
    await sql('{"delete": "system.js", "deletes": [{"q": {}, "limit": 0}]}');
    await sql(add('added'));
    await ok('reset');
    expect((await sql('{"find": "system.js"}')).match(/seeded|added/g)).toEqual(['seeded']);
  });
});

suite('`dbrig reset` of Valkey', ['image:valkey'], () => {
  test('restores functions and the expiry of fields, and a reader goes on waiting', async () => {
    const seed = `XGROUP CREATE jobs workers $ MKSTREAM\nHSET h lasting 1 brief 2\nHEXPIRE h 3 FIELDS 1 brief
      FUNCTION LOAD "#!lua name=lib\\nredis.register_function('one', function() return 1 end)"`;
    const { up, ok, sql, database } = oneDatabase(IMAGES.valkey, { fixtures: 'a.redis' }, { 'a.redis': seed });
    await up();
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    const read = 'XREADGROUP GROUP workers one BLOCK 0 STREAMS jobs >'.split(' ');
    const waiting = withConnection(database().user, stop.signal, (send) => send(read));
    await expect.poll(() => sql('HEXISTS h brief')).toBe('0');
    await sql('FUNCTION FLUSH');
    await ok('reset');
    expect(await sql('HEXISTS h brief\nHTTL h FIELDS 1 lasting\nFCALL one 0')).toBe('1\n-1\n1');
    await sql('XADD jobs * kind mail');
    expect(String(await waiting)).toContain('mail');
  });
});

suite('TimescaleDB', ['image:timescaledb'], () => {
  const files = {
    'a.sql': `CREATE TABLE m (at timestamptz NOT NULL); SELECT create_hypertable('m', 'at'); INSERT INTO m VALUES ('2020-01-01'), ('2021-01-01')`,
  };
  test('has `dbrig reset`, copies and the cache with hypertables', async () => {
    const { up, ok, sql } = oneDatabase(IMAGES.timescaledb, { migrations: 'a.sql', copies: 1 }, files);
    for (const stateCacheHit of [false, true]) {
      expect(await up()).toMatchObject({ stateCacheHit, log: expect.not.stringContaining('warning') });
      await sql("INSERT INTO m VALUES ('2022-01-01')");
      await ok('reset');
      await ok('reset', '--copy', 'test_1');
      expect(await sql("SELECT count(*), (SELECT count(*) FROM show_chunks('m')) FROM m")).toBe('2\t2');
      await ok('down');
    }
  });

  test('refuses `reset: true` by name', async () => {
    await expect(oneDatabase(IMAGES.timescaledb, { migrations: 'a.sql', reset: true }, files).up()).rejects.toThrow(
      /hypertables exactly, and m is one/,
    );
  });
});
