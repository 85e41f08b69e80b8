// The start of a keyspace with 30 tables against Testcontainers, and a reset against dropping and rebuilding it.
import { join } from 'node:path';
import { Client } from 'cassandra-driver';
import { build } from 'esbuild';
import { compare, execute, imageOf, newFolder, printTable, ROOT, ROUNDS, ratio, rig, time } from './measure.js';

const image = imageOf('cassandra:5.0');
const tables = Array.from({ length: 30 }, (_, at) => `t${at}`);
const schemaOf = (keyspace) => [
  `CREATE KEYSPACE ${keyspace} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
  ...tables.map((name) => `CREATE TABLE ${keyspace}.${name} (id int, at int, note text, PRIMARY KEY (id, at))`),
];
const rowsOf = (keyspace) =>
  tables.flatMap((name) =>
    Array.from({ length: 10 }, (_, id) => `INSERT INTO ${keyspace}.${name} (id, at, note) VALUES (${id}, 0, 'seeded')`),
  );
const cwd = newFolder({ 'schema.cql': schemaOf('test').join(';\n'), 'rows.cql': rowsOf('test').join(';\n') });
const FLAGS = ['--databases', image, '--migrations', 'schema.cql'];

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function starts() {
  const floors = [];
  const env = { TESTCONTAINERS_RYUK_DISABLED: 'true', TESTCONTAINERS_HOST_OVERRIDE: '127.0.0.1' };
  const peerScript = [join(ROOT, 'bench/start/cassandra-peer.js'), image, join(cwd, 'schema.cql')];
  const { peer, own, floor } = await compare({
    peer: async () => Number((await execute(process.execPath, peerScript, { env })).stdout),
    async own() {
      const dbrig = rig({ cwd });
      const { milliseconds } = await dbrig('up', ...FLAGS);
      floors.push(dbrig.members()[0].timings.find(({ phase }) => phase === 'start').milliseconds);
      await dbrig('down');
      return milliseconds;
    },
    floor: () => floors.at(-1),
  });
  printTable(
    'Cassandra, to a keyspace of 30 tables',
    ['', 'Time', 'Ratio'],
    [
      ['Testcontainers', time(peer), '1.00'],
      ['`dbrig up`', time(own), ratio(own, peer)],
      ['Of that, the server until its first query', time(floor), ratio(floor, peer)],
    ],
  );
}

/** What the state cache would gain: a start on the data that a first one left. */
async function secondStart() {
  const dbrig = rig({ cwd });
  const main = { image, migrations: 'schema.cql', storage: 'disk' };
  await dbrig('up', '--databases', JSON.stringify({ main }));
  const [{ address, timings }] = dbrig.members();
  const docker = (...words) => execute('docker', [...words, address.containerId]);
  try {
    await docker('stop', '--time', '60');
    const second = await timed(async () => {
      const since = String(Date.now() / 1000);
      await docker('start');
      while (!(await docker('logs', '--since', since)).stdout.includes('Starting listening for CQL'))
        await new Promise((resolve) => setTimeout(resolve, 200));
    });
    const first = timings.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
    printTable(
      'Cassandra, with its data on disk',
      ['First start and the 30 tables', 'Second start', 'Ratio'],
      [[time(first), time(second), ratio(second, first)]],
    );
  } finally {
    await dbrig('down');
  }
}

async function resets() {
  const outfile = join(newFolder(), 'reset.cjs');
  await build({
    entryPoints: [join(ROOT, 'src/engines/cassandra/reset/index.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    loader: { '.sh': 'text', '.sql': 'text' },
    external: ['kerberos'],
  });
  const { baseline } = (await import(outfile)).default;
  const dbrig = rig({ cwd });
  const { cassandra: login } = JSON.parse((await dbrig('up', '--json', ...FLAGS, '--fixtures', 'rows.cql')).stdout);
  const client = new Client({
    contactPoints: [login.details.contactPoint],
    localDataCenter: login.details.datacenter,
    isMetadataSyncEnabled: false,
  });
  const run = async (statements) => {
    for (const statement of statements) await client.execute(statement);
  };
  const afterChanges = (work) =>
    run(tables.slice(0, 3).map((name) => `UPDATE test.${name} SET note = 'x' WHERE id = 1 AND at = 0`)).then(() =>
      timed(work),
    );
  const database = { spec: dbrig.members()[0].spec, user: login, admin: login };
  try {
    const { rebuild, ...own } = await compare(
      {
        rebuild: () => timed(() => run(['DROP KEYSPACE IF EXISTS usual', ...schemaOf('usual'), ...rowsOf('usual')])),
        '`dbrig reset`': () => afterChanges(() => dbrig('reset')),
        'Of that, the work after Node and the driver have loaded': () =>
          afterChanges(() => baseline.restore(database, 'test', { signal: new AbortController().signal })),
      },
      ROUNDS * 3,
    );
    printTable(
      'Cassandra, after writes to 3 of 30 tables of 10 rows',
      ['', 'Time', 'Ratio'],
      [
        ['Drop and rebuild, on an open connection', time(rebuild), '1.00'],
        ...Object.entries(own).map(([name, spent]) => [name, time(spent), ratio(spent, rebuild)]),
      ],
    );
  } finally {
    await client.shutdown();
    await dbrig('down');
  }
}

await starts();
await secondStart();
await resets();
