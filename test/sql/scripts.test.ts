import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { sqlEngine as mysqlEngine } from '../../src/engines/mysql/session.ts';
import { sqlEngine as postgresEngine } from '../../src/engines/postgres/session.ts';
import { runScriptFile } from '../../src/sql/script-file.ts';
import { selectValue, withSession } from '../../src/sql/session.ts';
import { column, failureAt, migrate, runStep, sourcesIn } from '../migrations/apply.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { onEngines, quietTask, rows } from '../support/servers.ts';

const TABLE = 'CREATE TABLE t (v text);\n';
const values = (database) => column(database, 'SELECT v FROM t');
const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');

const SAVED_AS = {
  'with a byte-order mark': (text) => `\ufeff${text}`,
  'as UTF-16': (text) => utf16(`\ufeff${text}`),
  'as big-endian UTF-16 with no mark': (text) => utf16(text).swap16(),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with no final semicolon': (text) => text.replace(/;\n(?!.*;)/s, '\n'),
};

/** Runs one of the image's own client programs in the server's container, and returns its bytes. */
async function inContainer({ address }, { user }, ...command) {
  const args = ['exec', '-e', `PGPASSWORD=${user.password}`, '-e', `MYSQL_PWD=${user.password}`, address.containerId];
  return (await promisify(execFile)('docker', [...args, ...command], { encoding: 'buffer' })).stdout;
}

function everywhere({ engine, fresh }) {
  const postgres = engine === 'postgres';

  test.each(Object.entries(SAVED_AS))('a script saved %s gives the same database', async (how, save) => {
    const script = `${TABLE}INSERT INTO t VALUES ('é😀\nb');\n`;
    const folders = [
      { 'a.sql': save(script) },
      { 'a.sql.gz': gzipSync(save(script)) },
      { 'V1__a.sql': save(script) },
      { '1_a.up.sql': save(script) },
      { '1_a.sql': save(`-- +goose Up\n${script}`) },
      { '1_a.sql': save(`-- migrate:up\n${script}-- migrate:down\n`) },
    ];
    for (const files of folders) {
      const database = await fresh();
      await migrate(database, files);
      // Flyway, golang-migrate and dbmate send a file's line ends as they are.
      const lineEnd = /CRLF/.test(how) && [2, 3, 5].includes(folders.indexOf(files)) ? '\r\n' : '\n';
      expect(await values(database)).toEqual([`é😀${lineEnd}b`]);
    }
  });

  test('bytes that are not UTF-8 are an error at their line, until `encoding` names them', async () => {
    const files = { 'a.sql': latin1(`${TABLE}INSERT INTO t VALUES\n('caf\xe9 \x80');`) };
    await expect(migrate(await fresh(), files)).rejects.toMatchObject(failureAt('a.sql', 3, /not valid UTF-8/));
    const database = await fresh();
    await migrate(database, { ...files, 'b.sql': "INSERT INTO t VALUES ('é')" }, { reading: { encoding: 'cp1252' } });
    expect(await values(database)).toEqual(['café €', 'é']);
  });

  test('a script that declares its encoding is read in it, and the next file is not', async () => {
    const database = await fresh();
    const declare = postgres ? "SET client_encoding = 'LATIN1';" : 'SET NAMES latin1;';
    const script = `${declare}\nINSERT INTO t VALUES ('é');`;
    await migrate(database, {
      '1.sql': TABLE,
      '2.sql': latin1(script),
      '3.sql': "INSERT INTO t VALUES ('ü')",
      '4.sql': utf16(script),
    });
    expect(await values(database)).toEqual(['é', 'ü', 'é']);
  });

  test("one file's settings and temporary tables do not reach the next", async () => {
    const database = await fresh();
    const away = postgres ? "SET search_path = ''; SET ROLE pg_monitor;" : "SET sql_mode = 'ANSI_QUOTES'; USE mysql;";
    const { warnings } = await migrate(database, {
      '2.sql': `${TABLE}CREATE TEMPORARY TABLE t (v text); ${away}`,
      '10.sql': `INSERT INTO t VALUES (${postgres ? "'a'" : '"a"'})`,
    });
    expect(await values(database)).toEqual(['a']);
    expect(warnings).toEqual(postgres ? [] : [expect.stringContaining('works in the database "mysql"')]);
  });

  test.skipIf(postgres)("a dump's definer that does not exist gives a warning", async () => {
    const trigger = 'TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET @n = 1';
    const warningsOf = async (spec, definer) =>
      (await migrate(await fresh(spec), { 'dump.sql': `${TABLE}CREATE ${definer} ${trigger}` })).warnings;
    expect(await warningsOf({}, 'DEFINER=`prod`@`%`')).toEqual([expect.stringContaining('definer prod@% does not')]);
    expect(await warningsOf({}, '')).toEqual([]);
    expect(await warningsOf({ superuser: false }, '')).toEqual([]);
  });

  test('the session decides whether a backslash escapes a quote', async () => {
    const database = await fresh();
    const [on, off] = postgres
      ? ['SET standard_conforming_strings = off', 'SET standard_conforming_strings = on']
      : ["SET sql_mode = ''", "SET sql_mode = 'NO_BACKSLASH_ESCAPES'"];
    const script = `${TABLE}${on};\nINSERT INTO t VALUES ('a\\';');\n${off};\nINSERT INTO t VALUES ('b\\');`;
    await migrate(database, { '1_a.up.sql': script });
    expect(await values(database)).toEqual(["a';", 'b\\']);
  });

  test.each(['a.sql', '1_a.up.sql'])('a transaction that %s leaves open is an error at its start', async (name) => {
    const files = { [name]: `${TABLE}BEGIN;\nCOMMIT;\nBEGIN;\nINSERT INTO t VALUES ('a');` };
    await expect(migrate(await fresh(), files)).rejects.toMatchObject(failureAt(name, 4, /never committed/));
  });

  test.each([
    ['a.sql', "\nSELECT 'a;", /never closed/],
    ['V1__a.sql', "SELECT 1;\nSELECT 'a;", /never closed/],
    ['1_a.up.sql', 'SELECT 1;\n\\! ls\n', /command \\! is not supported/],
    ['a.sql', 'SELECT 1;\nSELECT * FROM missing;', /missing.* exist/],
    ['a.sql', "SELECT '😀😀😀😀😀😀',\n);", /syntax/],
  ])('a fault in %s is reported at its line (%#)', async (name, text, words) => {
    await expect(migrate(await fresh(), { [name]: text })).rejects.toMatchObject(failureAt(name, 2, words));
  });

  test.each(['a.sql', 'V1__a.sql'])('a task that ends during a statement of %s names it', async (name) => {
    const database = await fresh();
    const controller = new AbortController();
    const [sleep, running] = postgres
      ? [
          'pg_sleep',
          "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()",
        ]
      : ['sleep', "SELECT count(*) FROM information_schema.processlist WHERE state = 'User sleep' AND db = DATABASE()"];
    const files = { [name]: `SELECT 1;\n\nSELECT ${sleep}(600);\nSELECT 2;` };
    const outcome = migrate(database, files, { task: quietTask(controller.signal) }).catch((error) => error);
    await expect.poll(() => column(database, running)).toEqual(['1']);
    controller.abort(new Error('Timed out.'));
    expect(await outcome).toMatchObject({ ...failureAt(name, 3, /still running/), cause: controller.signal.reason });
  });

  test('SQL fixtures run in natural order, each in a clean session, and an empty one is pointed out', async () => {
    const database = await fresh();
    const away = postgres ? "SET search_path = ''" : 'USE mysql';
    const files = { '2.sql': TABLE + away, '10.sql.gz': gzipSync("INSERT INTO t VALUES ('a')"), '11.sql': '' };
    const { warnings } = await runStep('planFixtures', database, { fixtures: sourcesIn(project(files)) });
    expect(await values(database)).toEqual(['a']);
    expect(warnings).toEqual(['This file is empty.']);
  });

  test("inside a transaction, a file's own COMMIT, ROLLBACK and settings stay within the file", async () => {
    const database = await fresh();
    await rows(database, TABLE);
    const insert = (value, end) => `BEGIN; INSERT INTO t VALUES ('${value}'); ${end};`;
    const away = postgres ? "SET search_path = ''" : 'USE mysql';
    const file = join(project({ 'a.sql': insert('a', 'COMMIT') + insert('b', 'ROLLBACK') + away }), 'a.sql');
    const task = quietTask();
    await withSession((postgres ? postgresEngine : mysqlEngine).open(database.user, task.signal), async (session) => {
      await session.execute({ text: 'BEGIN' });
      await runScriptFile(session, file, {}, task);
      await session.reset();
      expect(await selectValue(session, 'SELECT max(v) FROM t')).toBe('a');
    });
    expect(await values(database)).toEqual([]);
  });

  test('`init` runs as the administrator, and a migration that needs one is told so', async () => {
    const database = await fresh({ superuser: false });
    const folder = project({ 'a.sql': `\nCREATE ROLE r${database.user.database};` });
    const hint = expect.stringContaining('`init`');
    await expect(migrate(database, folder)).rejects.toMatchObject({ ...failureAt('a.sql', 2, /denied/), hint });
    const { lines } = await runStep('planInit', database, { init: sourcesIn(folder) });
    expect(lines).toEqual([expect.stringMatching(/^Applied a.sql in/)]);
  });
}

function pgDump({ fresh, server }) {
  test.each([[[]], [['--inserts']], [['--encoding=LATIN1']], [['--encoding=LATIN1', '--inserts']]])(
    'the output of pg_dump %j gives the database that was dumped',
    async (options) => {
      const [source, copy] = [await fresh(), await fresh()];
      await rows(
        source,
        String.raw`CREATE TABLE t (v text, b bytea);
        INSERT INTO t VALUES (E'é\r\n;''\\', '\x00ff'), (E'\\.', NULL), (E'a\n\\.\n', '');
        CREATE FUNCTION f(a int) RETURNS int BEGIN ATOMIC SELECT 1; SELECT CASE WHEN a > 0 THEN 2 END; END;
        CREATE RULE r AS ON DELETE TO t DO INSTEAD (NOTIFY a; NOTIFY b)`,
      );
      const { username, database } = source.user;
      const dump = await inContainer(server(), source, 'pg_dump', '-h127.0.0.1', '-U', username, ...options, database);
      await migrate(copy, { 'dump.sql': dump });
      const contents = "SELECT v, b, f(1) FROM t WHERE EXISTS (SELECT FROM pg_rules WHERE rulename = 'r')";
      expect(await rows(copy, contents)).toEqual(await rows(source, contents));
      expect(await values(copy)).toEqual(["é\r\n;'\\", '\\.', 'a\n\\.\n']);
    },
  );
}

function likePsql({ fresh, server }) {
  suite('with pg_dump', ['image:postgres'], () => pgDump({ fresh, server }));

  test.each([
    [
      `CREATE TABLE n (v int);\nCOPY n FROM stdin;\n${'1\n'.repeat(200_000)}x\n${'1\n'.repeat(200_000)}\\.\n`,
      200_003,
      /"x"/,
    ],
    [latin1(`${TABLE}COPY t FROM stdin;\na\né\n\\.\n`), 4, /not valid UTF-8/],
    ["\nDO $$\nBEGIN\n  RAISE 'stop';\nEND $$;", 4, /stop/],
    [`${TABLE}INSERT INTO t VALUES\n('\0');`, 3, /zero byte/],
  ])('an error inside COPY data or a block has its own line (%#)', async (text, line, words) => {
    await expect(migrate(await fresh(), { 'a.sql': text })).rejects.toMatchObject(failureAt('a.sql', line, words));
  });

  test('a setting that one file gives the database holds for the next', async () => {
    const database = await fresh();
    const first = `CREATE SCHEMA app; ALTER DATABASE ${database.user.database} SET search_path = app`;
    await migrate(database, { '1.sql': first, '2.sql': TABLE });
    expect(await column(database, 'SELECT count(*) FROM app.t')).toEqual(['0']);
  });
}

function likeMysql({ engine, fresh, server }) {
  const program = engine === 'mariadb' ? 'mariadb' : 'mysql';

  test("a session has the settings of the server's own client", async () => {
    const database = await fresh();
    const settings = 'SELECT concat(@@sql_mode, @@collation_connection, @@autocommit)';
    await migrate(database, { '1.sql': `${TABLE}INSERT INTO t ${settings}`, '2.sql': `INSERT INTO t ${settings}` });
    const options = ['-h127.0.0.1', `-u${database.user.username}`, '--default-character-set=utf8mb4', '-Ne', settings];
    const theirs = (await inContainer(server(), database, program, ...options)).toString().trim();
    expect(await values(database)).toEqual([theirs, theirs]);
  });

  test.each(['utf8mb4', 'latin1'])(
    'a dump in %s with raw binary values and routines loads as it is',
    async (charset) => {
      const [source, copy] = [await fresh(), await fresh()];
      const bytes = Buffer.from(Array.from({ length: 512 }, (_, index) => (index < 256 ? index : index * 7)));
      await rows(
        source,
        String.raw`CREATE TABLE t (v text, b blob);
      INSERT INTO t VALUES ('é\r\n;''\\', X'${bytes.toString('hex')}');
      CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.v = 'ü;'; SET NEW.b = NULL; END;
      CREATE FUNCTION f() RETURNS int DETERMINISTIC BEGIN DECLARE a int DEFAULT 2; RETURN a; END;
      CREATE VIEW w AS SELECT v, hex(b) AS b, f() AS f FROM t`,
      );
      const [dumper, ...extra] = engine === 'mariadb' ? ['mariadb-dump'] : ['mysqldump', '--set-gtid-purged=OFF'];
      const options = ['-h127.0.0.1', '-uroot', '--routines', `--default-character-set=${charset}`, ...extra];
      await migrate(copy, {
        'dump.sql': await inContainer(server(), source, dumper, ...options, source.user.database),
      });
      expect(await rows(copy, "INSERT INTO t VALUES ('', ''); SELECT * FROM w")).toEqual([
        ["é\r\n;'\\", bytes.toString('hex').toUpperCase(), '2'],
        ['ü;', null, '2'],
      ]);
    },
  );

  test('invalid bytes are refused even where the server would store a question mark', async () => {
    const files = { 'a.sql': latin1(`${TABLE}SET sql_mode = '';\nINSERT INTO t VALUES ('é');`) };
    await expect(migrate(await fresh(), files)).rejects.toMatchObject(failureAt('a.sql', 3, /not valid UTF-8/));
  });

  test('with autocommit off, a closing query is no open transaction, and a closing insert is', async () => {
    const database = await fresh();
    const script = `${TABLE}SET autocommit = 0;\nINSERT INTO t VALUES ('a');\n`;
    await migrate(database, { '1.sql': `${script}COMMIT; SELECT * FROM t;`, '2.sql': "INSERT INTO t VALUES ('b')" });
    expect(await values(database)).toEqual(['a', 'b']);
    await expect(migrate(await fresh(), { 'a.sql': script })).rejects.toMatchObject(failureAt('a.sql', 3, /never/));
  });

  describe('a routine without DELIMITER', () => {
    const START = 'CREATE PROCEDURE p() BEGIN\nDECLARE n int DEFAULT 0;\n';

    test('may hold handlers, loops and cases', async () => {
      const database = await fresh();
      const body = `DECLARE c CURSOR FOR SELECT 1; DECLARE CONTINUE HANDLER FOR NOT FOUND BEGIN SET n = 9; END;
        again: LOOP SET n = n + 1; -- a remark;
          CASE n WHEN 3 THEN LEAVE again; ELSE INSERT INTO t VALUES (n); END CASE;
        END LOOP again; END;`;
      await migrate(database, { 'a.sql': `${TABLE}${START}${body}\nCALL p();` });
      expect(await values(database)).toEqual(['1', '2']);
    });

    test.each([
      ['SELECT 1;\nSELEC 2;\nEND;', 4],
      ['SELECT 1;\n', 3],
    ])('fails at the line of its fault (%#)', async (body, line) => {
      const files = { 'a.sql': START + body };
      await expect(migrate(await fresh(), files)).rejects.toMatchObject(failureAt('a.sql', line, /syntax/));
    });
  });
}

onEngines('SQL scripts', ['postgres', 'mariadb', 'mysql'], (context) => {
  everywhere(context);
  (context.engine === 'postgres' ? likePsql : likeMysql)(context);
});
