// A folder for each tool, with the features that its users lean on. Each step notes its name in the table `log`.

export const note = (name) => `INSERT INTO log (step) VALUES ('${name}');\n`;
const createLog = (exists = '') => `CREATE TABLE ${exists} log (id serial PRIMARY KEY, step varchar(200));\n`;
export const LOG = createLog();
const NEVER = note('never');
const CONCURRENTLY = 'CREATE INDEX CONCURRENTLY by_step ON log (step);\n';

/** A routine whose body has semicolons, with no DELIMITER. */
const routine = (postgres) =>
  postgres
    ? `CREATE PROCEDURE twice() LANGUAGE plpgsql AS $$\nBEGIN\n${note('once')}${note('twice')}END $$;\n`
    : `CREATE PROCEDURE twice()\nBEGIN\n${note('once')}IF 1 THEN\n${note('twice')}END IF;\nEND;\n`;
const CALL = 'CALL twice();\n';
const index = (postgres) => (postgres ? CONCURRENTLY : CONCURRENTLY.replace(' CONCURRENTLY', ''));

const CARGO = (crate) => `[package]\nname = "app"\n[dependencies]\n${crate} = "1"\n`;

export const folders = {
  diesel: (postgres) => ({
    'diesel.toml': '',
    '00000000000000_log/up.sql': LOG,
    '00000000000000_log/down.sql': NEVER,
    '20160301080000_routine/up.sql': routine(postgres),
    '2019-06-01-080000_call_it/up.sql': CALL,
    '2020-01-01-000000_index/up.sql': index(postgres),
    '2020-01-01-000000_index/metadata.toml': 'run_in_transaction = false',
    'by_hand.sql': NEVER,
  }),
  sqlx: (postgres) => ({
    'Cargo.toml': CARGO('sqlx'),
    '1_the_log.up.sql': LOG,
    '1_the_log.down.sql': NEVER,
    '02_routine é.sql': `${routine(postgres)}-- é\r\n`,
    '10_call.sql': CALL,
    '11_index.sql': `-- no-transaction\n${index(postgres)}`,
  }),
  'sql-migrate': (postgres) => ({
    '2_log.sql': `${NEVER}-- +migrate Up\n${LOG}-- +migrate Down\n${NEVER}`,
    '10-routine.sql': `-- +migrate Down\n${NEVER}-- +migrate Up\n-- +migrate StatementBegin\n${routine(postgres)}-- +migrate StatementEnd\n`,
    '10_index.sql': `-- +migrate Up notransaction\n${index(postgres)}`,
    'call.sql': `-- +migrate Up\r\n-- it's last\r\n${CALL}`,
  }),
  'node-pg-migrate': () => ({
    '1704445200000_log.sql': `-- Up Migration\n${LOG}-- Down Migration\n${NEVER}`,
    '20240201000000000_routine.sql': `-- Down Migration\n${NEVER}-- Up Migration\n${routine(true)}`,
    '1804445200000_call.sql': CALL,
  }),
  postgrator: (postgres) => ({
    '001.do.log.sql': LOG,
    '001.undo.log.sql': NEVER,
    '2.do.sql': routine(postgres),
    '10.do.call.it.sql': `${CALL}-- é\r\n`,
    '11.do.index.sql': index(postgres),
  }),
  pop: (postgres) => ({
    '20240101000000_log.up.sql': LOG,
    '20240101000000_log.down.sql': NEVER,
    '20240102000000_routine.up.sql': NEVER,
    '20240102000000_routine.postgres.up.sql': postgres ? routine(true) : NEVER,
    '20240102000000_routine.mysql.up.sql': postgres ? NEVER : routine(false),
    '20240103000000_call.up.sql': CALL,
  }),
  flyway: (postgres) => ({
    'V1__replaced.sql': NEVER,
    'B1__older_baseline.sql': NEVER,
    'B1_1__baseline.sql': createLog('IF NOT EXISTS') + note('B'),
    'V1.10__tenth.sql': `\ufeff-- é\r\n${note('1.10 ü😀')}`.replace(/;\n/, ';\r\n'),
    'sub/V1_9__in_a_folder.sql': note('${Greeting} ${flyway:table} ${flyway:filename} $${greeting}'),
    'V002.sql': postgres ? routine(true) : `DELIMITER //\n${routine(false).replace(/;\n$/, '//')}\nDELIMITER ;\n`,
    'V3__call.sql': CALL,
    'V3.1__no_delimiter.sql': (routine(postgres) + CALL).replaceAll('twice()', 'again()'),
    'V4__index.sql': postgres ? 'VACUUM log;' : index(false),
    'V5__as_written.sql': note('${unknown}'),
    'V5__as_written.sql.conf': 'placeholderReplacement=false\nexecuteInTransaction=false',
    'V6__latin.sql': Buffer.from(note('café'), 'latin1'),
    'V6__latin.sql.conf': 'encoding=ISO-8859-1',
    [`V7__${'long_'.repeat(45)}.sql`]: '',
    'U7__undo.sql': NEVER,
    'v8__lower_case.sql': NEVER,
    'R__b.sql': note('R ${greeting}'),
    'R__Z_first.sql': note('R Z'),
    'beforeEachMigrate.sql': createLog('IF NOT EXISTS') + note('before each'),
    'afterEachMigrate__second.sql': note('after each, second'),
    'afterEachMigrate.sql': note('after each'),
    'beforeRepeatables.sql': note('before repeatables'),
    'afterMigrateApplied.sql': note('applied'),
    'afterClean.sql': NEVER,
  }),
  'golang-migrate': (postgres) => ({
    '1_log.up.sql': LOG + routine(postgres),
    '1_log.down.sql': NEVER,
    '10_tenth.up.sql': 'INSERT INTO log (step) SELECT concat(version, dirty) FROM schema_migrations',
    '002_call.up.sql': CALL,
    '3_index.up.sql': index(postgres),
    'old/4_ignored.up.sql': NEVER,
  }),
  dbmate: (postgres) => ({
    '1_log.sql': `-- a remark\n-- migrate:up\n${LOG}${routine(postgres)}-- migrate:down\n${NEVER}`,
    '20_text_order.sql': `-- migrate:up\n${CALL}-- migrate:down\n`,
    '3_index.sql': `-- migrate:up transaction:false\n${index(postgres)}-- migrate:down\n`,
    '4_last.sql': `-- migrate:up\r\n${note('4')}-- migrate:down`,
  }),
  goose: (postgres) => ({
    '00001_log.sql': `-- +goose Up\n${LOG}-- +goose StatementBegin\n${routine(postgres)}-- +goose StatementEnd\n-- +goose Down\n${NEVER}`,
    '10_variables.sql': `-- +goose up\n-- +goose ENVSUB ON\n${note('${DBRIG_TEST_WORD} ${DBRIG_UNSET:-else} $$5')}-- +goose ENVSUB OFF\n${note('${KEPT}')}`,
    '2_index.sql': `-- +goose NO TRANSACTION\n-- +goose Up\n${index(postgres)}${CALL}`,
    '3_empty.sql': '-- +goose Up\n-- +goose Down\n',
  }),
  drizzle: (postgres) => ({
    'meta/_journal.json': JSON.stringify({
      dialect: postgres ? 'postgresql' : 'mysql',
      entries: ['0001_log', '0000_later'].map((tag, idx) => ({ idx, tag, when: 1.7e12 + idx, breakpoints: true })),
    }),
    '0001_log.sql': `${LOG.trim()}--> statement-breakpoint\n${routine(postgres)}`,
    '0000_later.sql': `${CALL}--> statement-breakpoint\r\n${note('é')}`,
    '0002_unlisted.sql': NEVER,
  }),
};

const named =
  (nameOf, wrap = (sql) => sql) =>
  (scripts) =>
    Object.fromEntries(scripts.map((sql, index) => [nameOf(index + 1), wrap(sql)]));

/** For each layout, its history table and a folder that runs these scripts in order. */
export const numbered = {
  plain: { files: named((n) => `${n}.sql`) },
  flyway: { table: 'flyway_schema_history', files: named((n) => `V${n}__a.sql`) },
  'golang-migrate': { table: 'schema_migrations', files: named((n) => `${n}_a.up.sql`) },
  dbmate: {
    table: 'schema_migrations',
    files: named(
      (n) => `${n}_a.sql`,
      (sql) => `-- migrate:up\n${sql}\n-- migrate:down\n`,
    ),
  },
  goose: {
    table: 'goose_db_version',
    files: named(
      (n) => `${n}_a.sql`,
      (sql) => `-- +goose Up\n${sql}\n`,
    ),
  },
  prisma: { table: '_prisma_migrations', files: named((n) => `${n}_a/migration.sql`) },
  drizzle: {
    table: 'drizzle.__drizzle_migrations',
    files: (scripts) => ({
      ...named((n) => `${n}_a.sql`)(scripts),
      'meta/_journal.json': JSON.stringify({ entries: scripts.map((_, at) => ({ tag: `${at + 1}_a`, when: at })) }),
    }),
  },
};
