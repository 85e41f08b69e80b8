import { createHash } from 'node:crypto';
import { afterEach, expect, test, vi } from 'vitest';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { onEngines, rows } from '../support/servers.ts';
import { column, failureAt, migrate } from './apply.ts';
import { folders, LOG, note } from './folders.ts';
import { historyTable, tools } from './tools.ts';

const placeholders = { greeting: 'hello' };
const DIFFERS_BY_RUN = /^(?:installed_by|installed_on|execution_time|tstamp|run_on|run_at|applied_at)$/;
const steps = (database) => column(database, 'SELECT step FROM log ORDER BY id');

function columnsOf(database, table) {
  const here = database.spec.engine === 'postgres' ? '' : 'AND table_schema = DATABASE()';
  return rows(
    database,
    `SELECT column_name, data_type, character_maximum_length, is_nullable, column_default IS NULL
     FROM information_schema.columns WHERE table_name = '${table}' ${here} ORDER BY ordinal_position`,
  );
}

async function stateOf(layout, database) {
  const columns = await columnsOf(database, tools[layout].table);
  const steady = columns.map(([name]) => name).filter((name) => !DIFFERS_BY_RUN.test(name));
  const history = await rows(database, `SELECT ${steady} FROM ${historyTable(layout, database)} ORDER BY 1`);
  return { columns, history, steps: await steps(database) };
}

afterEach(() => vi.unstubAllEnvs());

onEngines('migration layouts', ['postgres', 'mariadb', 'mysql'], ({ engine, fresh }) => {
  const postgres = engine === 'postgres';

  for (const [layout, tool] of Object.entries(tools)) {
    if (tool.postgresOnly && !postgres) continue;
    suite(`the real ${layout}`, tool.needs, () => {
      test('does the same work and writes the same history, and has nothing to do after dbrig', async () => {
        vi.stubEnv('DBRIG_TEST_WORD', 'word');
        const folder = project(folders[layout](postgres));
        const [ours, theirs] = [await fresh(), await fresh()];
        const { lines } = await migrate(ours, folder, { placeholders });
        expect(lines[0]).toMatch(`Layout: ${layout}, `);
        expect(lines.at(-1)).toMatch(/^Applied \S+ in \d/);
        const applied = await stateOf(layout, ours);
        expect(applied.steps).toContain('twice');

        await tool.migrate(folder, [theirs, ours]);
        expect(applied).toEqual(await stateOf(layout, theirs));
        expect(await stateOf(layout, ours)).toEqual(applied);

        // As when `init` restores a dump of a database that the tool migrated.
        await migrate(theirs, folder, { placeholders });
        expect(await stateOf(layout, theirs)).toEqual(applied);
      });
    });
  }

  test("Prisma's table and rows are as its engine defines them", async () => {
    const database = await fresh();
    const scripts = { '10_log': LOG, '2_note': note('é') };
    const files = Object.entries(scripts).map(([name, text]) => [`${name}/migration.sql`, text]);
    await migrate(database, Object.fromEntries(files));
    const [varchar, time, int] = postgres
      ? ['character varying', 'timestamp with time zone', 'integer']
      : ['varchar', 'datetime', 'int'];
    const columns = await columnsOf(database, '_prisma_migrations');
    expect(columns.map((each) => each.slice(0, 4))).toEqual([
      ['id', varchar, '36', 'NO'],
      ['checksum', varchar, '64', 'NO'],
      ['finished_at', time, null, 'YES'],
      ['migration_name', varchar, '255', 'NO'],
      ['logs', 'text', postgres ? null : '65535', 'YES'],
      ['rolled_back_at', time, null, 'YES'],
      ['started_at', time, null, 'NO'],
      ['applied_steps_count', int, null, 'NO'],
    ]);
    const [uuid, moment] = [/^[\da-f-]{36}$/, /^\d{4}-/].map((pattern) => expect.stringMatching(pattern));
    const sha256 = (text) => createHash('sha256').update(text).digest('hex');
    expect(await rows(database, 'SELECT * FROM _prisma_migrations ORDER BY migration_name')).toEqual(
      Object.entries(scripts).map(([name, text]) => [uuid, sha256(text), moment, name, null, null, moment, '1']),
    );
    expect(await steps(database)).toEqual(['é']);
  });

  test("Atlas's table and rows are as its source defines them, from the last checkpoint", async () => {
    const database = await fresh();
    const scripts = {
      '1_old.sql': note('never'),
      '2_all_of_it.sql': `-- atlas:checkpoint\n\n${LOG}${note('a')}`,
      '3.sql': note('b'),
    };
    await migrate(database, { ...scripts, 'atlas.sum': '' });
    const hashOf = (count) =>
      createHash('sha256').update(Object.entries(scripts).slice(0, count).flat().join('')).digest('base64');
    const table = `${postgres ? 'atlas_schema_revisions.' : ''}atlas_schema_revisions`;
    expect(
      await rows(database, `SELECT version, description, type, applied, total, hash FROM ${table} ORDER BY 1`),
    ).toEqual([
      ['2', 'all_of_it', '2', '2', '2', hashOf(2)],
      ['3', '', '2', '1', '1', hashOf(3)],
    ]);
    expect(await steps(database)).toEqual(['a', 'b']);
  });

  test.each(['diesel', 'sqlx', 'sql-migrate', 'pop'])('a folder of %s runs in its order, and once', async (layout) => {
    const [database, folder] = [await fresh(), project(folders[layout](postgres))];
    const { lines } = await migrate(database, folder);
    await migrate(database, folder);
    expect([lines[0].split(',')[0], await steps(database)]).toEqual([`Layout: ${layout}`, ['once', 'twice']]);
  });

  test('`history-table` names the table', async () => {
    const database = await fresh();
    await migrate(database, { '1_a.up.sql': LOG }, { historyTable: 'applied' });
    expect(await column(database, 'SELECT version FROM applied')).toEqual(['1']);
  });

  const journal = JSON.stringify({ entries: ['a', 'b'].map((tag, when) => ({ tag, when })) });
  const FAULTY = `${note('undone')}\nSELECT 1,\n  FROM WHERE;\n`;
  test.each([
    ['flyway', { 'V1__a.sql': LOG, 'V2__b.sql': FAULTY }, 4],
    ['golang-migrate', { '1_a.up.sql': LOG, '2_b.up.sql': FAULTY }, 4],
    ['prisma', { '1/migration.sql': LOG, '2/migration.sql': FAULTY }, 4],
    ['goose', { '1_a.sql': `-- +goose Up\n${LOG}`, '2_b.sql': `\n-- +goose Up\n${FAULTY}` }, 6],
    [
      'dbmate',
      { '1.sql': `-- migrate:up\n${LOG}-- migrate:down`, '2.sql': `-- migrate:up\n${FAULTY}-- migrate:down` },
      5,
    ],
    [
      'drizzle',
      { 'a.sql': LOG, 'b.sql': `SELECT 1;--> statement-breakpoint\n${FAULTY}`, 'meta/_journal.json': journal },
      5,
    ],
  ])('a failure in the %s layout has its file and line', async (_layout, files, line) => {
    const failure = failureAt(Object.keys(files)[1], line, /syntax/);
    await expect(migrate(await fresh(), files)).rejects.toMatchObject(failure);
  });

  test('Flyway callbacks and conditions run in their order, and settings of afterConnect reach every script', async () => {
    const database = await fresh();
    const [set, get] = postgres
      ? ["SET my.word = 'set'", "current_setting('my.word')"]
      : ["SET time_zone = '+03:00'", "IF(@@time_zone = '+03:00', 'set', '')"];
    const files = {
      'afterConnect.sql': set,
      'beforeMigrate.sql': LOG,
      'V1__a.sql': `INSERT INTO log (step) VALUES (${get})`,
      'V2__b.sql': note('never'),
      'V2__b.sql.conf': 'shouldExecute=${greeting}==goodbye',
      'afterMigrate.sql': note('${flyway:user}'),
    };
    const { warnings } = await migrate(database, files, { placeholders });
    expect(await steps(database)).toEqual(['set', database.user.username]);
    expect(warnings).toEqual([expect.stringContaining('shouldExecute is false')]);
  });

  // dbmate 2.35 documents such files, but fails on them when it records the version twice.
  test('a dbmate file may hold several pairs of sections', async () => {
    const database = await fresh();
    const pair = (sql, option = '') => `-- migrate:up ${option}\n${sql}-- migrate:down\n${note('never')}`;
    await migrate(database, { '1.sql': pair(LOG) + pair(note('a'), 'transaction:false') + pair(note('b')) });
    expect(await steps(database)).toEqual(['a', 'b']);
    expect(await column(database, 'SELECT version FROM schema_migrations')).toEqual(['1']);
  });

  if (!postgres) return;

  test("an error from Supabase's missing schemas says so", async () => {
    const files = { '1_a.sql': 'CREATE TABLE t (owner uuid REFERENCES auth.users)' };
    await expect(migrate(await fresh(), files)).rejects.toMatchObject({
      hint: expect.stringContaining("Supabase's schemas"),
    });
  });

  test('a golang-migrate file that adds an enum value is one transaction, and its settings reach the next', async () => {
    const database = await fresh();
    await migrate(database, {
      '1_a.up.sql':
        "CREATE TYPE state AS ENUM ('a'); CREATE SCHEMA one; CREATE SCHEMA two; SET search_path = one, public",
      '2_b.up.sql': "SET LOCAL search_path = two; ALTER TYPE public.state ADD VALUE 'b'; CREATE TABLE t ()",
      '3_c.up.sql': 'CREATE TABLE u ()',
    });
    expect(
      await column(database, "SELECT schemaname FROM pg_tables WHERE tablename IN ('t', 'u') ORDER BY tablename"),
    ).toEqual(['two', 'one']);
  });

  test.each([
    ['flyway', 'V1__a.sql', (sql) => sql],
    ['golang-migrate', '1_a.up.sql', (sql) => sql],
    ['goose', '1_a.sql', (sql) => `-- +goose Up\n${sql}`],
    ['dbmate', '1_a.sql', (sql) => `-- migrate:up\n${sql}-- migrate:down`],
  ])('a file of %s is one transaction', async (_layout, name, wrap) => {
    const database = await fresh();
    await migrate(database, { [name]: wrap(`${LOG}LOCK TABLE log;\n${note('a')}${note('b')}`) });
    expect(await column(database, 'SELECT count(DISTINCT xmin::text) FROM log')).toEqual(['1']);
  });

  test("a Prisma file's settings reach its deferred triggers and the next file, which may commit", async () => {
    const database = await fresh();
    const files = {
      '1/migration.sql': `${LOG}CREATE SCHEMA app; SET search_path = app, public; CREATE TABLE t (n int);
        CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN INSERT INTO public.log (step) VALUES (current_schema()); RETURN NULL; END';
        CREATE CONSTRAINT TRIGGER g AFTER INSERT ON t INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION f();
        INSERT INTO t VALUES (1) -- the end`,
      '2/migration.sql': `DO $$ BEGIN ${note('next')} COMMIT; END $$`,
    };
    await migrate(database, files);
    expect(await steps(database)).toEqual(['app', 'next']);
    expect(await column(database, 'SELECT count(*) FROM _prisma_migrations')).toEqual(['2']);
    const open = { '1/migration.sql': `\nBEGIN;\n${LOG}` };
    await expect(migrate(await fresh(), open)).rejects.toMatchObject(failureAt('migration.sql', 2, /never committed/));
  });

  test('a statement that refuses the transaction of its file is told how to do without', async () => {
    const files = { '1_a.sql': `-- +goose Up\n${LOG}CREATE INDEX CONCURRENTLY ON log (step);` };
    await expect(migrate(await fresh(), files)).rejects.toMatchObject({
      ...failureAt('1_a.sql', 3, /inside a transaction block/),
      hint: expect.stringContaining('NO TRANSACTION'),
    });
  });

  test('Flyway runs a mixed file without a transaction, and warns', async () => {
    const files = { 'V1__a.sql': `${LOG}CREATE INDEX CONCURRENTLY ON log (step);` };
    expect((await migrate(await fresh(), files)).warnings).toEqual([expect.stringContaining('`mixed`')]);
  });
});
