// A dump of 200 MB through dbrig, against the engine's own tool on the same server.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import {
  compare,
  execute,
  imageOf,
  megabytes,
  newFolder,
  printTable,
  ROOT,
  ROUNDS,
  ratio,
  rig,
  time,
} from './measure.js';

const TEXT = 'repeat(md5(id), 25)';
const POSTGRES = {
  image: 'postgres:15',
  fill: `CREATE TABLE t (id text PRIMARY KEY, v text); INSERT INTO t SELECT id, ${TEXT} FROM (SELECT n::text AS id FROM generate_series(1, 245000) n) ids`,
};
const CASES = {
  '`pg_dump`, plain': { ...POSTGRES, dump: 'pg_dump', load: 'psql -q' },
  '`pg_dump -Fc -Z0`': { ...POSTGRES, dump: 'pg_dump -Fc -Z0', load: 'pg_restore -d test' },
  '`mariadb-dump`': {
    image: 'mariadb:10.11',
    fill: `CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t SELECT id, ${TEXT} FROM (SELECT seq AS id FROM seq_1_to_245000) ids`,
    dump: 'mariadb-dump test',
    load: 'mariadb',
  },
};

async function measure({ image, fill, dump, load }) {
  const file = join(newFolder(), 'dump.sql');
  const dbrig = rig({ memory: true });
  const up = (...flags) =>
    dbrig('up', '--databases', imageOf(image), '--cache-state', 'false', '--timeout', '900', ...flags);
  const shell = (line) =>
    execute('sh', ['-c', line, join(ROOT, 'dist/cli.js'), file], { env: { DBRIG_STATE_DIR: dbrig.state } });
  let peak = 0;
  try {
    await up();
    await dbrig('sql', fill);
    await shell(`node "$0" exec -- ${dump} >"$1"`);
    const { own, tool } = await compare(
      {
        async own() {
          await dbrig('down');
          peak = Math.max(peak, (await up('--fixtures', file)).peakBytes);
          return dbrig.members()[0].timings.find(({ phase }) => phase === 'fixtures').milliseconds;
        },
        async tool() {
          await dbrig('down');
          await up();
          await shell(`docker cp "$1" ${dbrig.members()[0].address.containerId}:/tmp/dump`);
          const idle = await shell('node "$0" exec -- true');
          return (await shell(`node "$0" exec -- sh -c '${load} </tmp/dump'`)).milliseconds - idle.milliseconds;
        },
      },
      Math.min(ROUNDS, 3),
    );
    return [megabytes(statSync(file).size), time(own), time(tool), ratio(own, tool), megabytes(peak)];
  } finally {
    await dbrig('down');
  }
}

const rows = [];
for (const [name, subject] of Object.entries(CASES)) rows.push([name, ...(await measure(subject))]);
printTable(
  'Loading a dump',
  ['Dump', 'Size', 'dbrig', 'Its own tool, in the container', 'Ratio', "dbrig's peak memory"],
  rows,
);
