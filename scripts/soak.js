// Up-and-down cycles, four at a time on one engine. Usage: node scripts/soak.js [CYCLES]
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, imageOf, newFolder, printTable, rig } from '../bench/measure.js';

const CYCLES = Number(process.argv[2] ?? 500);
const AT_ONCE = 4;
// It takes as long as ten of the others.
const CASSANDRA = {
  image: 'cassandra:5.0',
  keys: { migrations: 'schema.cql', fixtures: 'item.json' },
  query: 'SELECT name FROM item',
};

const SQL = { keys: { migrations: 'schema.sql', fixtures: 'item.json', reset: true }, query: 'SELECT name FROM item' };
const SUBJECTS = [
  { image: 'postgres:15', ...SQL },
  { image: 'mariadb:10.11', ...SQL },
  { image: 'redis:7', keys: { fixtures: 'keys.redis' }, query: 'GET item' },
  { image: 'postgres:18', ...SQL },
  { image: 'mongo:6', keys: { fixtures: 'item.json' }, query: '{"find": "item"}' },
  { image: 'mysql:8.4', ...SQL },
  { image: 'postgres:17', ...SQL, isService: true },
  { image: 'postgres:12', ...SQL, fromSnapshot: true },
];

const cwd = newFolder({
  'schema.sql': 'CREATE TABLE item (name varchar(20));',
  'schema.cql': 'CREATE TABLE item (name text PRIMARY KEY);',
  'item.json': '[{"name": "seeded"}]',
  'keys.redis': 'SET item seeded\n',
  'compose.yml': JSON.stringify({
    services: { main: { image: imageOf('postgres:17'), environment: { POSTGRES_PASSWORD: 'x' } } },
  }),
});
const sharedCache = newFolder();
process.env.TMPDIR = newFolder();

async function leftoversOf(id, network) {
  const filter = ['-q', '--filter', `label=dbrig.server=${id}`];
  const listings = await Promise.all([
    execute('docker', ['ps', '-a', ...filter]),
    execute('docker', ['volume', 'ls', ...filter]),
    execute('docker', ['network', 'ls', '-q', '--filter', `name=${network}`]),
  ]);
  return listings.map(({ stdout }) => stdout.trim()).filter(Boolean);
}

/** The flags of one start. Every fourth turn of a SQL subject has a new fixture, and so starts from a lower layer. */
async function flagsFor({ image, keys, isService, fromSnapshot }, turn) {
  const more = turn % 4 === 3 && keys.reset ? [join(newFolder({ 'more.sql': `SELECT ${turn}` }), 'more.sql')] : [];
  const main = { ...(isService ? {} : { image: imageOf(image) }), ...keys, fixtures: [keys.fixtures, ...more] };
  const flags = ['--databases', JSON.stringify({ databases: { main }, ...(isService && { compose: 'compose.yml' }) })];
  if (!fromSnapshot) return flags;
  const { stderr } = await rig({ cwd, cache: sharedCache })('run', ...flags, '--snapshot', 'always', '--', 'true');
  return ['--from', /The logs are in (.*)/.exec(stderr)[1]];
}

/** Resolves to whether the start was warm. Every third turn of a subject has an empty cache. */
async function cycle(subject, turn) {
  const { query } = subject;
  const dbrig = rig({ cwd, cache: turn % 3 === 2 ? undefined : sharedCache });
  let [member, network] = [];
  try {
    const { stderr } = await dbrig('up', ...(await flagsFor(subject, turn)));
    ({
      members: [member],
      network,
    } = JSON.parse(readFileSync(join(dbrig.state, 'rig.json'), 'utf8')));
    if (stderr.includes('warning:')) throw new Error(stderr);
    const { stdout } = await dbrig('sql', query);
    if (!stdout.includes('seeded')) throw new Error(`The seeded row is missing: ${stdout}`);
  } finally {
    await dbrig('down');
  }
  const left = [...(await leftoversOf(member.id, network)), ...readdirSync(dbrig.state)];
  if (left.length > 0) throw new Error(`Left behind: ${left.join(', ')}`);
  return member.stateCacheHit;
}

const tally = new Map([...SUBJECTS, CASSANDRA].map(({ image }) => [image, { cold: 0, warm: 0, failed: 0 }]));
const queue = Array.from({ length: CYCLES }).keys();

async function work() {
  for (const index of queue) {
    const subject = index % 51 === 50 ? CASSANDRA : SUBJECTS[index % SUBJECTS.length];
    const outcome = await cycle(subject, Math.floor(index / SUBJECTS.length)).then(
      (warm) => (warm ? 'warm' : 'cold'),
      (error) => {
        console.error(`Cycle ${index + 1}, ${subject.image}: ${error.message}`);
        return 'failed';
      },
    );
    tally.get(subject.image)[outcome] += 1;
  }
}

await Promise.all(Array.from({ length: AT_ONCE }, work));
const temporary = readdirSync(process.env.TMPDIR);
printTable(
  `${CYCLES} cycles, ${AT_ONCE} at a time. Temporary files left: ${temporary.length}`,
  ['Image', 'Cold', 'Warm', 'Failed, warned or left anything'],
  [...tally].map(([image, counts]) => [image, ...Object.values(counts)]),
);
if (temporary.length > 0 || [...tally.values()].some(({ failed }) => failed > 0)) process.exitCode = 1;
