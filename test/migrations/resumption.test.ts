import { expect, test } from 'vitest';
import { engineNamed } from '../../src/engines/index.ts';
import { project } from '../support/project.ts';
import { onEngines, quietTask, rows } from '../support/servers.ts';
import { column, sourcesIn } from './apply.ts';
import { LOG, note, numbered } from './folders.ts';

const noteValue = (expression) => `INSERT INTO log (step) VALUES (${expression});\n`;

onEngines('going on from kept data', ['postgres', 'mariadb'], ({ engine, fresh }) => {
  const postgres = engine === 'postgres';

  /** Runs a folder, and gives the counts that it reported. With `stops`, the run ends where its data would be kept. */
  async function run(database, files, { done = 0, stops = false } = {}) {
    const directory = project(files);
    const spec = { ...database.spec, directory, migrations: sourcesIn(directory) };
    const task = quietTask();
    const step = await (await engineNamed(spec.engine).scripts()).planMigrations(spec, task.reporter);
    const counts = [];
    const stop = new Error('stop');
    const reached = async (count) => {
      counts.push(count);
      if (stops) throw stop;
    };
    await step.run({ ...database, spec }, task, { done, reached }).catch((error) => expect(error).toBe(stop));
    const pieces = step.pieces.map((piece) => [piece.files.map((file) => file.slice(directory.length)), piece.values]);
    return { counts, pieces };
  }

  const steps = (database) => column(database, 'SELECT step FROM log ORDER BY id');

  /** Keeps the data of `before`, goes on with `after`, and expects what `after` gives in one go. */
  async function expectSame(before, after, kept) {
    const [broken, whole] = [await fresh(), await fresh()];
    const first = await run(broken, before, { stops: true });
    expect(first.counts).toEqual([kept]);
    const second = await run(broken, after, { done: kept });
    expect(second.pieces.slice(0, kept)).toEqual(first.pieces.slice(0, kept));
    await run(whole, after);
    expect(await steps(broken)).toEqual(await steps(whole));
    return { broken, whole };
  }

  const [SET, GET] = postgres
    ? ["SET my.word = 'set';\n", noteValue("current_setting('my.word', true)")]
    : ["SET @word = 'set', time_zone = '+03:00';\n", noteValue("concat_ws(' ', @word, @@time_zone)")];

  test.each(Object.keys(numbered).filter((layout) => postgres || !numbered[layout].postgresOnly))(
    'a folder of %s goes on with an added file, and with none',
    async (layout) => {
      const { files, table } = numbered[layout];
      const scripts = [LOG + SET, note('two'), GET];
      const { broken, whole } = await expectSame(files(scripts.slice(0, 2)), files(scripts), 2);
      expect((await run(broken, files(scripts), { done: 3 })).counts).toEqual([]);
      expect(await steps(broken)).toEqual(await steps(whole));
      const count = `SELECT count(*) FROM ${postgres || !table?.includes('.') ? table : table.split('.')[1]}`;
      if (table) expect(await rows(broken, count)).toEqual(await rows(whole, count));
    },
  );

  const { files } = numbered['golang-migrate'];

  test.each([
    ['a temporary table', 'CREATE TEMPORARY TABLE held AS SELECT 7 AS n;', noteValue('(SELECT n FROM held)')],
    ['a prepared statement', `PREPARE held ${postgres ? `AS ${note('p')}` : `FROM "${note('p')}";`}`, 'EXECUTE held'],
    ...(postgres ? [] : [['a computed variable', 'SELECT count(*) INTO @n FROM log;', noteValue('@n')]]),
  ])('the data is kept before a file that leaves %s', async (_what, leaves, uses) => {
    await expectSame(files([LOG, leaves]), files([LOG, leaves, uses]), 1);
  });

  test('a temporary table that has been dropped is no obstacle', async () => {
    const scripts = [`${LOG}CREATE TEMPORARY TABLE held (n int);`, 'DROP TABLE held;'];
    await expectSame(files(scripts), files([...scripts, note('three')]), 2);
  });

  test('a file that reads the last id is one piece with those before it', async () => {
    const last = noteValue(postgres ? 'lastval()' : 'LAST_INSERT_ID()');
    const { pieces, counts } = await run(await fresh(), files([LOG, note('a'), last, note('b')]));
    expect(pieces.map(([names]) => names.length)).toEqual([3, 1]);
    expect(counts).toEqual([2]);
  });

  test.each(
    postgres
      ? [
          "DO $$ BEGIN EXECUTE 'SET ' || 'timezone = 3'; END $$",
          "DO $$ BEGIN PERFORM set_config('my.word', 'a', false); END $$",
          "DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET timezone = 3', current_database()); END $$",
          'CREATE SCHEMA AUTHORIZATION CURRENT_USER',
          "CREATE SEQUENCE s CACHE 10; SELECT nextval('s')",
        ]
      : ["CREATE PROCEDURE p() SET time_zone = '+03:00'; CALL p()", "SET sql_mode = concat('ANSI', '')"],
  )('no data is kept after %s', async (script) => {
    expect((await run(await fresh(), files([LOG, script]))).counts).not.toContain(2);
  });

  test("Flyway's callbacks and repeatables run as in one go", async () => {
    const events = ['afterConnect', 'beforeMigrate', 'afterEachMigrate', 'afterMigrateApplied', 'afterMigrate', 'R__a'];
    const before = {
      ...Object.fromEntries(events.map((name) => [`${name}.sql`, note(name)])),
      'afterConnect.sql': LOG,
      'V1__replaced.sql': note('never'),
      'B1__base.sql': note('base'),
      'V2__b.sql': note('two'),
    };
    await expectSame(before, { ...before, 'V3__c.sql': note('three'), 'R__a.sql': note('edited') }, 2);
    const { broken } = await expectSame(before, before, 2);
    expect(await steps(broken)).toContain('afterMigrateApplied');
  });
});
