// A Compose file under dbrig, against `docker compose up --wait` and psql.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, compare, execute, imageOf, newFolder, printTable, ROUNDS, ratio, rig, time } from './measure.js';
import { applyWithClient } from './start/client.js';

const migrations = join(CORPUS, 'langfuse-prisma/migrations');
const files = readdirSync(migrations)
  .filter((name) => /^\d/.test(name))
  .sort()
  .map((name) => join(migrations, name, 'migration.sql'));
const health = (test) => ({ test, interval: '1s', retries: 100 });
const services = {
  db: {
    image: imageOf('postgres:15'),
    environment: { POSTGRES_USER: 'test', POSTGRES_PASSWORD: 'test' },
    ports: ['127.0.0.1::5432'],
    healthcheck: health('pg_isready -h 127.0.0.1'),
  },
  cache: { image: imageOf('redis:7'), ports: ['127.0.0.1::6379'], healthcheck: health('redis-cli ping') },
};
const cwd = newFolder({ 'compose.yml': JSON.stringify({ services }) });
const compose = (...words) => execute('docker-compose', ['-p', `dbrig-bench-${process.pid}`, ...words], { cwd });

async function peer() {
  try {
    const { milliseconds } = await compose('up', '--wait', '--pull', 'never');
    const port = (await compose('port', 'db', '5432')).stdout.trim().split(':').at(-1);
    const started = performance.now();
    applyWithClient('postgres', { port, password: 'test' }, files);
    return milliseconds + performance.now() - started;
  } finally {
    await compose('down', '--volumes');
  }
}

async function start(cache) {
  const dbrig = rig({ cwd, cache });
  return (await dbrig('up', '--compose', 'compose.yml', '--migrations', migrations).finally(() => dbrig('down')))
    .milliseconds;
}

const cache = newFolder();
await start(cache);
const took = await compare({ peer, cold: () => start(), warm: () => start(cache) });
printTable(
  `PostgreSQL with langfuse-prisma, and Redis, medians of ${ROUNDS}`,
  ['Compose and psql', 'dbrig, cold', 'dbrig, warm'],
  [[time(took.peer), ...[took.cold, took.warm].map((ms) => `${time(ms)} (${ratio(ms, took.peer)})`)]],
);
