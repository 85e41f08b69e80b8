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

export const folders = {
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
