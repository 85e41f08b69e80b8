// Usage: node bench/migrations.js [speed] [memory]
// Migrations against one psql process on the same server, and the memory that a 500 MB dump takes.
import { closeSync, openSync, readdirSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import {
  CORPUS,
  compare,
  execute,
  imageOf,
  megabytes,
  newFolder,
  printTable,
  projectOf,
  ratio,
  rig,
  time,
} from './measure.js';

const POSTGRES = imageOf('postgres:15');
const DUMP_BYTES = 500e6;
const wanted = (part) => process.argv.length === 2 || process.argv.includes(part);

/** Starts a server, migrates it, and leaves it running. */
async function up(database, options) {
  const dbrig = rig({ cwd: projectOf(database), ...options });
  const result = await dbrig('up', '--json', '--cache-state', 'false', '--timeout', '900');
  const [{ timings }] = dbrig.members();
  const { milliseconds } = timings.find(({ phase }) => phase === 'migrations');
  return { dbrig, url: JSON.parse(result.stdout).main.url, milliseconds, peakBytes: result.peakBytes };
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

const ROWS_A_BATCH = 1000;
const PADDING = 'é and some words '.repeat(50);
const TABLE = 'CREATE TABLE t (id int, v text);\n';
const insert = (ids) => `INSERT INTO t VALUES ${ids.map((id) => `(${id},'it''s ${PADDING}')`)};\n`;
const copyRows = (ids) => ids.map((id) => `${id}\t${PADDING}\n`).join('');

async function largeDump(name, image, batch, start = '', end = '') {
  const file = join(newFolder(), 'dump.sql');
  const descriptor = openSync(file, 'w');
  let rows = 0;
  for (let size = writeSync(descriptor, TABLE + start); size < DUMP_BYTES; ) {
    size += writeSync(descriptor, batch(Array.from({ length: ROWS_A_BATCH }, () => rows++)));
  }
  writeSync(descriptor, end);
  closeSync(descriptor);
  const { dbrig, milliseconds, peakBytes } = await up({ image, migrations: file, storage: 'disk' }, { memory: true });
  try {
    const { stdout } = await dbrig('sql', 'SELECT count(*) FROM t');
    if (!stdout.includes(String(rows))) throw new Error(`Expected ${rows} rows, and found ${stdout}`);
    return [name, megabytes(statSync(file).size), time(milliseconds), megabytes(peakBytes)];
  } finally {
    rmSync(file);
    await dbrig('down');
  }
}

if (wanted('speed')) {
  const prisma = join(CORPUS, 'langfuse-prisma', 'migrations');
  const scripts = readdirSync(prisma).map((name) => join(prisma, name, 'migration.sql'));
  const pagila = ['schema', 'data'].map((part) => join(CORPUS, 'pagila', `pagila-${part}.sql`));
  printTable(
    'The migrations phase against one psql process. The target is a ratio of at most 1.3',
    ['Case', 'Files', 'dbrig', 'psql', 'Ratio'],
    [await againstPsql('langfuse-prisma', prisma, scripts.sort()), await againstPsql('pagila', pagila, pagila)],
  );
}

if (wanted('memory')) {
  printTable(
    "dbrig's peak resident memory while it loads a dump. The target is under 256 MB",
    ['Dump', 'Size', 'Time', 'Peak memory'],
    [
      await largeDump('PostgreSQL, COPY', POSTGRES, copyRows, 'COPY t FROM stdin;\n', '\\.\n'),
      await largeDump('PostgreSQL, INSERT', POSTGRES, insert),
      await largeDump('MariaDB, INSERT', imageOf('mariadb:10.11'), insert),
    ],
  );
}
