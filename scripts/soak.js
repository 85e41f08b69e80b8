// Up-and-down cycles, four at a time on one engine. Usage: node scripts/soak.js [CYCLES]
import { readdirSync } from 'node:fs';
import { execute, imageOf, newFolder, printTable, rig } from '../bench/measure.js';

const CYCLES = Number(process.argv[2] ?? 100);
const AT_ONCE = 4;

const SQL = { keys: { migrations: 'schema.sql', fixtures: 'item.json', reset: true }, query: 'SELECT name FROM item' };
const SUBJECTS = [
  { image: 'postgres:15', ...SQL },
  { image: 'mariadb:10.11', ...SQL },
  { image: 'redis:7', keys: { fixtures: 'keys.redis' }, query: 'GET item' },
  { image: 'postgres:18', ...SQL },
  { image: 'mongo:6', keys: { fixtures: 'item.json' }, query: '{"find": "item"}' },
  { image: 'mysql:9', ...SQL },
];

const cwd = newFolder({
  'schema.sql': 'CREATE TABLE item (name varchar(20));',
  'item.json': '[{"name": "seeded"}]',
  'keys.redis': 'SET item seeded\n',
});
const sharedCache = newFolder();
process.env.TMPDIR = newFolder();

async function leftoversOf(id) {
  const filter = ['-q', '--filter', `label=dbrig.server=${id}`];
  const listings = await Promise.all([
    execute('docker', ['ps', '-a', ...filter]),
    execute('docker', ['volume', 'ls', ...filter]),
  ]);
  return listings.map(({ stdout }) => stdout.trim()).filter(Boolean);
}

/** Resolves to whether the start was warm. Every third turn of a subject has an empty cache. */
async function cycle({ image, keys, query }, turn) {
  const dbrig = rig({ cwd, cache: turn % 3 === 2 ? undefined : sharedCache });
  let member;
  try {
    const { stderr } = await dbrig('up', '--databases', JSON.stringify({ main: { image: imageOf(image), ...keys } }));
    [member] = dbrig.members();
    if (stderr.includes('warning:')) throw new Error(stderr);
    const { stdout } = await dbrig('sql', query);
    if (!stdout.includes('seeded')) throw new Error(`The seeded row is missing: ${stdout}`);
  } finally {
    await dbrig('down');
  }
  const left = [...(await leftoversOf(member.id)), ...readdirSync(dbrig.state)];
  if (left.length > 0) throw new Error(`Left behind: ${left.join(', ')}`);
  return member.stateCacheHit;
}

const tally = new Map(SUBJECTS.map(({ image }) => [image, { cold: 0, warm: 0, failed: 0 }]));
const queue = Array.from({ length: CYCLES }).keys();

async function work() {
  for (const index of queue) {
    const subject = SUBJECTS[index % SUBJECTS.length];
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
