import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../support/needs.ts';
import { project } from '../support/project.ts';

const run = promisify(execFile);
const TOOLS = join(ROOT, 'test', 'migrations', 'tools');
/** Starts a short-lived JVM sooner. */
export const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

async function resolveClassPath(tool) {
  const file = join(project(), 'class-path');
  const args = ['--batch-mode', '--quiet', 'dependency:build-classpath', `-Dmdep.outputFile=${file}`];
  await run('mvn', args, { cwd: join(TOOLS, tool), env: { ...process.env, MAVEN_OPTS: QUICK_JVM.join(' ') } });
  return readFileSync(file, 'utf8');
}

const classPaths = {};
/** The jars that a tool's pom.xml asks for. */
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
};

export function historyTable(layout, database) {
  const table = layout === 'prisma' ? '_prisma_migrations' : tools[layout].table;
  return layout === 'drizzle' && isPostgres(database) ? `drizzle.${table}` : table;
}
