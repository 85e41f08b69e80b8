// Migrations against one psql process on the same server.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, compare, execute, imageOf, printTable, projectOf, ratio, rig, time } from './measure.js';

const POSTGRES = imageOf('postgres:15');

/** Starts a server, migrates it, and leaves it running. */
async function up(database) {
  const dbrig = rig({ cwd: projectOf(database) });
  const result = await dbrig('up', '--json', '--cache-state', 'false', '--timeout', '900');
  const [{ timings }] = dbrig.members();
  const { milliseconds } = timings.find(({ phase }) => phase === 'migrations');
  return { dbrig, url: JSON.parse(result.stdout).main.url, milliseconds };
}

async function againstPsql(name, migrations, files) {
  let server;
  const medians = await compare({
    async dbrig() {
      server = await up({ image: POSTGRES, migrations });
      return server.milliseconds;
    },
    async psql() {
      try {
        await server.dbrig('sql', 'CREATE DATABASE other');
        const url = Object.assign(new URL(server.url), { pathname: '/other' }).href;
        const args = ['-X', '-q', '-v', 'ON_ERROR_STOP=1', ...files.flatMap((file) => ['-f', file]), url];
        return (await execute('psql', args)).milliseconds;
      } finally {
        await server.dbrig('down');
      }
    },
  });
  return [name, files.length, time(medians.dbrig), time(medians.psql), ratio(medians.dbrig, medians.psql)];
}

const prisma = join(CORPUS, 'langfuse-prisma', 'migrations');
const scripts = readdirSync(prisma).map((name) => join(prisma, name, 'migration.sql'));
const pagila = ['schema', 'data'].map((part) => join(CORPUS, 'pagila', `pagila-${part}.sql`));
printTable(
  'The migrations phase against one psql process. The target is a ratio of at most 1.3',
  ['Case', 'Files', 'dbrig', 'psql', 'Ratio'],
  [await againstPsql('langfuse-prisma', prisma, scripts.sort()), await againstPsql('pagila', pagila, pagila)],
);
