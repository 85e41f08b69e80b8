import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { LONG, ROOT } from '../support/needs.ts';
import { project } from '../support/project.ts';

const run = promisify(execFile);
const TOOLS = join(ROOT, 'test', 'migrations', 'tools');
/** Starts a short-lived JVM sooner. */
export const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

async function resolveClassPath(tool) {
  const file = join(project(), 'class-path');
  const args = ['--batch-mode', '--quiet', 'dependency:build-classpath', `-Dmdep.outputFile=${file}`];
  await run('mvn', args, { cwd: resolve(TOOLS, tool), env: { ...process.env, MAVEN_OPTS: QUICK_JVM.join(' ') } });
  return readFileSync(file, 'utf8');
}

const classPaths = {};
/** The jars that the pom.xml of a tool, or of any folder, asks for. */
export function classPathOf(tool) {
  classPaths[tool] ??= resolveClassPath(tool);
  return classPaths[tool];
}

const isPostgres = ({ spec }) => spec.engine === 'postgres';
const account = ({ user }) => `${user.username}:${user.password}`;
const address = ({ user }) => `${user.host}:${user.port}`;

function url(database) {
  const rest = `${account(database)}@${address(database)}/${database.user.database}`;
  return isPostgres(database) ? `postgres://${rest}?sslmode=disable` : `mysql://${rest}`;
}

/** As Go's MySQL driver writes it. */
const dsn = (database) => `${account(database)}@tcp(${address(database)})/${database.user.database}?parseTime=true`;

function jdbcUrl(database) {
  const rest = `${address(database)}/${database.user.database}`;
  return isPostgres(database) ? `jdbc:postgresql://${rest}` : `jdbc:mariadb://${rest}?allowPublicKeyRetrieval=true`;
}

const oneByOne = (migrate) => async (folder, databases) => {
  for (const database of databases) await migrate(folder, database);
};

async function drizzle(migrationsFolder, database) {
  const [{ drizzle: connect }, { migrate }] = isPostgres(database)
    ? [await import('drizzle-orm/node-postgres'), await import('drizzle-orm/node-postgres/migrator')]
    : [await import('drizzle-orm/mysql2'), await import('drizzle-orm/mysql2/migrator')];
  const orm = connect(url(database) + (isPostgres(database) ? '' : '?allowPublicKeyRetrieval=true'));
  try {
    await migrate(orm, { migrationsFolder });
  } finally {
    await orm.$client.end();
  }
}

async function postgrator(folder, database) {
  const { default: Postgrator } = await import('postgrator');
  const driver = isPostgres(database) ? 'pg' : 'mysql';
  const { username: user, ...login } = database.user;
  const client = isPostgres(database)
    ? new pg.Client({ ...login, user })
    : await mysql.createConnection({ ...login, user, multipleStatements: true, allowPublicKeyRetrieval: true });
  if (isPostgres(database)) await client.connect();
  const execQuery = (text) =>
    client.query(text).then((answer) => (isPostgres(database) ? answer : { rows: answer[0] }));
  const options = {
    migrationPattern: `${folder}/*`,
    driver,
    database: login.database,
    execQuery,
    execSqlScript: execQuery,
  };
  await new Postgrator(options).migrate().finally(() => client.end());
}

/** A migrator in one of the small programs of tools/, which embed them as applications do. */
const embedded = (program, tool, table, mysqlAddress) => ({
  needs: [program],
  table,
  migrate: oneByOne((folder, database) =>
    run(program, [tool, folder, isPostgres(database) ? url(database) : mysqlAddress(database)]),
  ),
});

/** The real tools, by layout. `migrate(folder, databases)` rejects if the tool fails or finds its history invalid. */
export const tools = {
  flyway: {
    needs: ['java', 'mvn'],
    table: 'flyway_schema_history',
    async migrate(folder, databases) {
      const targets = databases.flatMap((each) => [jdbcUrl(each), each.user.username, each.user.password, folder]);
      const program = ['-cp', await classPathOf('flyway'), join(TOOLS, 'flyway', 'Migrate.java')];
      await run('java', [...QUICK_JVM, ...program, ...targets]);
    },
  },
  'golang-migrate': {
    needs: ['migrate'],
    table: 'schema_migrations',
    migrate: oneByOne((folder, database) =>
      run('migrate', [
        '-path',
        folder,
        '-database',
        isPostgres(database) ? url(database) : `mysql://${dsn(database)}`,
        'up',
      ]),
    ),
  },
  dbmate: {
    needs: [],
    table: 'schema_migrations',
    migrate: oneByOne((folder, database) => {
      const args = ['--url', url(database), '--migrations-dir', folder, '--no-dump-schema', 'migrate'];
      return run(join(ROOT, 'node_modules', '.bin', 'dbmate'), args, { cwd: project() });
    }),
  },
  goose: {
    needs: ['goose'],
    table: 'goose_db_version',
    migrate: oneByOne((folder, database) => {
      const target = isPostgres(database) ? ['postgres', url(database)] : ['mysql', dsn(database)];
      return run('goose', ['-dir', folder, ...target, 'up'], { cwd: project() });
    }),
  },
  drizzle: { needs: [], table: '__drizzle_migrations', migrate: oneByOne(drizzle) },
  'node-pg-migrate': {
    needs: [],
    postgresOnly: true,
    table: 'pgmigrations',
    migrate: oneByOne(async (dir, database) => {
      const { runner } = await import('node-pg-migrate');
      const usual = { migrationsTable: 'pgmigrations', singleTransaction: true, schema: 'public' };
      await runner({ ...usual, dir, databaseUrl: url(database), direction: 'up', log() {} });
    }),
  },
  postgrator: { needs: [], table: 'schemaversion', migrate: oneByOne(postgrator) },
  // These take minutes to build.
  ...(LONG && {
    'sql-migrate': embedded('go-migrators', 'sql-migrate', 'gorp_migrations', dsn),
    pop: embedded(
      'go-migrators',
      'pop',
      'schema_migration',
      (database) => `mysql://${dsn(database)}&multiStatements=true`,
    ),
    diesel: embedded('rust-migrators', 'diesel', '__diesel_schema_migrations', url),
    sqlx: embedded('rust-migrators', 'sqlx', '_sqlx_migrations', url),
  }),
};

export function historyTable(layout, database) {
  const table = layout === 'prisma' ? '_prisma_migrations' : tools[layout].table;
  return layout === 'drizzle' && isPostgres(database) ? `drizzle.${table}` : table;
}
