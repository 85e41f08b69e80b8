import { relative } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { postgres } from '../../src/engines/postgres/index.ts';
import { project } from '../support/project.ts';
import { failureAt, sourcesIn } from './apply.ts';

const SQL = 'SELECT 1;\n';
const DBMATE = `-- migrate:up\n${SQL}-- migrate:down\n`;
const GOOSE = `-- +goose Up\n${SQL}`;
const journal = (tags, dialect = 'postgresql') =>
  JSON.stringify({ dialect, entries: tags.map((tag, when) => ({ tag, when })) }, null, 1);
const each = (text, ...names) => Object.fromEntries(names.map((name) => [name, text]));

async function plan(files, { paths, ...overrides } = {}) {
  const directory = project(files);
  const spec = { directory, migrations: sourcesIn(directory, paths), placeholders: {}, reading: {}, ...overrides };
  const warned = [];
  const reporter = { warn: (_message, { file }) => warned.push(relative(directory, file)) };
  const scripts = await postgres.scripts();
  const step = await scripts.planMigrations({ database: 'test', username: 'test', ...spec }, reporter);
  return { ...step.values, files: step.files.map((file) => relative(directory, file)), warned };
}

afterEach(() => vi.unstubAllEnvs());

describe('a layout is detected, ordered, and warns of what it skips', () => {
  test.each([
    [
      'plain',
      each(SQL, '10.sql', '2.sql', '3/up.sql', '3/down.sql', '4_scale_down.sql', 'README.md', 'x.sh', '.hidden.sql'),
      ['2.sql', '3/up.sql', '4_scale_down.sql', '10.sql'],
      ['x.sh'],
    ],
    [
      'flyway',
      {
        ...each(SQL, 'V1.10__b.sql', 'a/V1_9__a.SQL', 'R__a.sql', 'R__B.sql', 'V2.sql', 'U2__x.sql', 'afterClean.sql'),
        ...each(SQL, 'afterMigrate.sql', 'v3__lower.sql', 'V4_one_underscore.sql'),
        'V2.sql.conf': 'executeInTransaction=false',
      },
      ['a/V1_9__a.SQL', 'V1.10__b.sql', 'V2.sql', 'V2.sql.conf', 'R__B.sql', 'R__a.sql', 'afterMigrate.sql'],
      ['v3__lower.sql', 'V4_one_underscore.sql'],
    ],
    [
      'golang-migrate',
      each(SQL, '10_b.up.sql', '02_a.up.sql', '02_a.down.sql', 'old/1_x.up.sql', 'seed.sql'),
      ['02_a.up.sql', '10_b.up.sql'],
      ['old/1_x.up.sql', 'seed.sql'],
    ],
    [
      'dbmate',
      { ...each(DBMATE, 'migrations/2_a.sql', 'migrations/10_b.sql'), 'schema.sql': SQL },
      ['migrations/10_b.sql', 'migrations/2_a.sql'],
      ['schema.sql'],
    ],
    ['goose', each(GOOSE, '10_b.sql', '2_a.sql', '0_zero.sql', 'embed.go'), ['2_a.sql', '10_b.sql'], ['0_zero.sql']],
    [
      'prisma',
      each(SQL, '2_a/migration.sql', '10_b.sql/migration.sql', '2_a/down.sql'),
      ['10_b.sql/migration.sql', '2_a/migration.sql'],
      [],
    ],
    [
      'drizzle',
      { ...each(SQL, '0_a.sql', '1_b.sql', '2_c.sql'), 'meta/_journal.json': journal(['2_c', '0_a']) },
      ['meta/_journal.json', '2_c.sql', '0_a.sql'],
      ['1_b.sql'],
    ],
  ])('%s', async (layout, folder, files, warned) => {
    expect(await plan(folder)).toMatchObject({ layout, files, warned });
  });
});

test.each([
  ['plain', each(SQL, 'up/1.sql', 'down/1.sql', 'rollback/2.sql'), ['up/1.sql']],
  [
    'plain',
    each(SQL, '1_up__a.sql', '1_down__drop_a.sql', '2_a.sql', '2_a_rollback.sql', '3.undo.sql'),
    ['1_up__a.sql', '2_a.sql'],
  ],
  [
    'plain',
    each(SQL, 'add_countdown.sql', 'drill_down_report.sql', 'x_revert_prices.sql'),
    ['add_countdown.sql', 'drill_down_report.sql', 'x_revert_prices.sql'],
  ],
  [
    'plain',
    each(SQL, '1_AddUsersUp.sql', '1_AddUsersDown.sql', '2_Orders.sql', '2_OrdersRollback.sql', '3_DrillDown.sql'),
    ['1_AddUsersUp.sql', '2_Orders.sql', '3_DrillDown.sql'],
  ],
  [
    'plain',
    each(SQL, '1_create_a.sql', '1_rollback_a.sql', '2_add_b.sql', '2_drop_b_undo.sql', '3_revert_c.sql', 'undo_3.sql'),
    ['1_create_a.sql', '2_add_b.sql', '3_revert_c.sql'],
  ],
  ['plain', each(SQL, '20240131_add_a.sql', '20240131_revert_b.sql'), ['20240131_add_a.sql', '20240131_revert_b.sql']],
  [
    'plain',
    each(SQL, '1.sql', 'RollbackScripts/1.sql', 'db_rollback/1.sql', 'v1.2-undo/1.sql', 'x_add_undo/1.sql'),
    ['1.sql', 'x_add_undo/1.sql'],
  ],
  ['plain', each(SQL, '1.down.sql', '1.up.sql'), ['1.up.sql'], ['1.down.sql', '1.up.sql']],
  ['plain', each(SQL, 'data.sql', 'other.sql', 'schema.sql'), ['schema.sql', 'data.sql', 'other.sql']],
  ['plain', { 'a.sql': `-- Rollback:\n-- DROP TABLE t;\n${SQL}` }, ['a.sql']],
  [
    'flyway',
    each(SQL, 'V1__scale_up.sql', 'V2__scale_down.sql', 'rollback/V1__a.sql'),
    ['V1__scale_up.sql', 'V2__scale_down.sql'],
  ],
  ['golang-migrate', { '1_a.up.sql': `-- Up migration\n${SQL}`, 'atlas.sum': '' }, ['1_a.up.sql']],
  [
    'node-pg-migrate',
    { '1704445200000_a.sql': SQL, 'package.json': '{"node-pg-migrate": "8"}' },
    ['1704445200000_a.sql'],
  ],
  ['sqlx', { 'm/1_a.sql': SQL, 'Cargo.toml': '[workspace]', 'Cargo.lock': 'name = "sqlx"' }, ['m/1_a.sql'], ['m']],
  [
    'pop',
    each(SQL, `${'1'.repeat(20)}_a.postgres.up.sql`, `${'1'.repeat(20)}_a.mysql.up.sql`),
    [`${'1'.repeat(20)}_a.postgres.up.sql`],
  ],
  [
    'sqitch',
    {
      ...each(SQL, 'deploy/z.sql', 'deploy/z@v1.sql', 'deploy/a.sql', 'revert/z.sql', 'verify/z.sql'),
      'sqitch.plan': '%project=p\n\nz 2024 A <a>\n# note\na [z] 2024 A <a>\n@v1 2024 A <a>\nz [z@v1] 2024 A <a>',
    },
    ['sqitch.plan', 'deploy/z@v1.sql', 'deploy/a.sql', 'deploy/z.sql'],
  ],
])('no down file runs, and no other is lost: %s %#', async (layout, folder, files, paths = undefined) => {
  expect(await plan(folder, { paths, engine: 'postgres' })).toMatchObject({ layout, files, warned: [] });
});

test('a list keeps its order, but Flyway merges its folders', async () => {
  expect((await plan(each(SQL, 'a.sql', 'b.sql'), { paths: ['b.sql', '.'] })).files).toEqual(['b.sql', 'a.sql']);
  const folders = each(SQL, 'a/V2__x.sql', 'b/V1__x.sql', 'c/afterMigrate.sql');
  expect((await plan(folders, { paths: ['c', 'a', 'b'] })).files).toEqual([
    'b/V1__x.sql',
    'a/V2__x.sql',
    'c/afterMigrate.sql',
  ]);
});

test('`layout` overrides detection', async () => {
  const files = each(SQL, '1_a.up.sql', 'V1__a.sql');
  expect(await plan(files, { layout: 'plain' })).toMatchObject({ files: ['1_a.up.sql', 'V1__a.sql'] });
  expect(await plan(files, { layout: 'flyway' })).toMatchObject({ files: ['V1__a.sql'], warned: ['1_a.up.sql'] });
  await expect(plan(files, { layout: 'prisma' })).rejects.toThrow('No file here is a migration in the prisma layout.');
});

test('naming the SQL files alone runs them without the code beside them', async () => {
  const files = { '1_a.sql': GOOSE, '2_b.go': '' };
  expect(await plan(files, { paths: ['1_a.sql'] })).toMatchObject({ layout: 'goose', files: ['1_a.sql'] });
});

test('the variables that goose substitutes are among the values that shape the result', async () => {
  vi.stubEnv('DBRIG_TEST_OWNER', 'ann');
  const planned = await plan({ '1_a.sql': `${GOOSE}-- +goose ENVSUB ON\nSELECT '\${DBRIG_TEST_OWNER}';` });
  expect(planned.$DBRIG_TEST_OWNER).toBe('ann');
});

describe('planning refuses', () => {
  const RESOURCES = 'src/main/resources/db';
  test.each([
    [each(SQL, 'V01.0__a.sql', 'x/V1__b.sql'), 'V1__b.sql', 0, /V01.0__a.sql and .*V1__b.sql both have version 1\./],
    [each(SQL, 'R__a_b.sql', 'x/R__a b.sql'), 'a b.sql', 0, /both have the description "a b"/],
    [each(SQL, '01_a.up.sql', '1_b.up.sql'), '1_b.up.sql', 0, /01_a.up.sql and .* both have version 1/],
    [each(DBMATE, '1_a.sql', '1_b.sql'), '1_b.sql', 0, /both have version 1/],
    [each(GOOSE, '1_a.sql', '1_b.sql'), '1_b.sql', 0, /both have version 1/],
    [each(GOOSE, `${2n ** 63n}_a.sql`), '_a.sql', 0, /too large/],
    [
      { '1_a.sql': GOOSE, 'V2__b.sql': SQL },
      'V2__b.sql',
      0,
      /mix two layouts: goose \(.*1_a.sql: it has `-- \+goose Up`\) and flyway/,
    ],
    [each(SQL, 'm/V1__a.sql', 'x.sql'), 'x.sql', 0, /flyway \(.*\) and plain/, { paths: ['x.sql', 'm'] }],
    [
      { 'V1__a.sql': "\nSELECT '${nme}';" },
      'a.sql',
      2,
      /\$\{nme\} has no value.*"name"/,
      { placeholders: { name: '' } },
    ],
    [{ 'V1__a.sql': SQL, 'V1__a.sql.conf': '\nencodin=x' }, '.conf', 2, /Did you mean "encoding"/],
    [{ 'V1__a.sql': SQL, 'V1__a.sql.conf': 'executeInTransaction=no' }, '.conf', 1, /neither true nor false/],
    [{ 'V1__a.sql': SQL, 'V1__a.sql.conf': '\nencoding=klingon' }, '.conf', 2, /not a known encoding/],
    [each(SQL, 'V1__a.sql', 'V2__b.java'), 'V2__b.java', 0, /a migration in Java/],
    [each(SQL, `${RESOURCES}/V1__a.sql`, 'src/main/java/db/V2__b.java'), 'b.java', 0, /Java/, { paths: [RESOURCES] }],
    [each(SQL, 'V1__a.sql', 'beforeEachMigrateStatement.sql'), 'Statement.sql', 0, /cannot run/],
    [each(GOOSE, '1_a.sql', '2_b.go'), '2_b.go', 0, /a migration in Go/],
    [{ 'a.sql': SQL, 'log.yaml': 'databaseChangeLog:' }, 'log.yaml', 0, /a Liquibase changelog/],
    [{ 'a.sql': '--liquibase formatted sql' }, 'a.sql', 1, /for Liquibase/],
    [{ '1.sql': `--! Previous: -\n${SQL}` }, '1.sql', 1, /for graphile-migrate/],
    [{ '1_a.up.sql': "SELECT '{{a}}';\nCREATE TABLE {{ .Schema }}.t ()" }, '.sql', 2, /a template/],
    [{ '1.sql': `${SQL}${'-- filler\n'.repeat(50_000)}-- Down\nDROP TABLE t;` }, '1.sql', 50_003, /undoes a migration/],
    [{ '1.sql': `${SQL}-- //@UNDO\nDROP TABLE t;` }, '1.sql', 2, /for MyBatis/],
    [{ '1_a.mysql.up.sql': SQL, '2_b.up.fizz': '' }, '.fizz', 0, /Fizz/],
    [{ '1.do.sql': SQL, '2_b.sql': GOOSE }, '2_b.sql', 0, /mix two layouts: postgrator .* and goose/],
    [
      { '1_a.up.sql': SQL, 'Cargo.toml': 'sqlx = "1"', 'go.mod': 'github.com/golang-migrate/migrate/v4' },
      '.sql',
      0,
      /golang-migrate .* and sqlx/,
    ],
    [each(SQL, '1_a/migration.sql', '1_a/snapshot.json'), 'migration.sql', 0, /Drizzle migration without a journal/],
    [{ 'm/README.md': '' }, 'm', 0, /holds no .sql/, { paths: ['m'] }],
    [each(SQL, 'm/README.md', 'm2/a.sql'), 'm', 0, /holds no .sql/, { paths: ['m', 'm2'] }],
    [{ '1_a.sql': `\n-- migrate:up\n${SQL}` }, '1_a.sql', 2, /needs a `-- migrate:down`/],
    [{ '1_a.sql': SQL + DBMATE }, '1_a.sql', 1, /before the first statement/],
    [{ '1_a.sql': GOOSE, '2_b.sql': SQL }, '2_b.sql', 1, /comes before `-- \+goose Up`/],
    [{ '1_a.sql': `${GOOSE}-- +goose StatementBegin\n-- +goose Down` }, '1_a.sql', 3, /has no StatementEnd/],
    [{ '1_a.sql': `${GOOSE}-- +goose Dwn` }, '1_a.sql', 3, /Did you mean "Down"/],
    [{ '1_a.sql': `${GOOSE}-- +goose ENVSUB ON\nSELECT \${DBRIG_UNSET?why};` }, '1_a.sql', 4, /not set: why/],
    [{ '1/migration.sql': SQL, 'migration_lock.toml': '#\nprovider = "sqlite"' }, '.toml', 2, /written for sqlite/],
    [{ 'a.sql': SQL, 'meta/_journal.json': journal(['a'], 'mysql') }, '.json', 2, /written for mysql/],
    [{ 'a.sql': SQL, 'meta/_journal.json': journal(['b']) }, '.json', 5, /b.sql does not exist/],
    [{ 'a.sql': SQL, 'meta/_journal.json': '{\n"entries": [{"tag": "a"}]}' }, '.json', 2, /needs a "tag" and/],
    [{ 'a.sql': SQL, 'meta/_journal.json': '{\n"a": 1,\n}' }, '.json', 3, /not valid JSON/],
    [{ 'V1__a.sql': Buffer.from("SELECT E'\\''\n-- é", 'latin1') }, 'a.sql', 2, /not valid UTF-8/],
    [{ 'a.sql.gz': SQL }, 'a.sql.gz', 0, /cannot be read/],
  ])('case %#', async (files, name, line, words, overrides = {}) => {
    await expect(plan(files, overrides)).rejects.toMatchObject(failureAt(name, line, words));
  });
});
