// Whole-process time to the first query on a migrated database. Usage: node bench/start.js [PART OF A CASE'S NAME]
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, compare, execute, imageOf, newFolder, printTable, ROOT, ROUNDS, ratio, rig, time } from './measure.js';
import { floorOf } from './start/floor.js';

const wanted = (title) => title.includes(process.argv[2] ?? '');

function langfuse() {
  const folder = join(CORPUS, 'langfuse-prisma/migrations');
  const names = readdirSync(folder).filter((name) => /^\d/.test(name));
  const files = names.sort().map((name) => join(folder, name, 'migration.sql'));
  return { engine: 'postgres', image: imageOf('postgres:15'), files, keys: { migrations: folder } };
}

function sakila(engine, tag) {
  const files = ['schema', 'data'].map((part) => join(CORPUS, `sakila-mysql/sakila-mv-${part}.sql`));
  return { engine, image: imageOf(`${engine}:${tag}`), files, keys: { database: 'sakila', migrations: files } };
}

/** Ten times as many migrations and tables as langfuse-prisma has. */
function generated() {
  const folder = newFolder();
  const files = Array.from({ length: 4340 }, (_, index) => {
    const [table, step] = [`t${Math.floor(index / 6)}`, index % 6];
    const alter = step % 2 ? `ALTER TABLE ${table} ADD c${step} text;` : `CREATE INDEX ON ${table} (c${step - 1});`;
    const file = join(folder, `V${index + 1}__step.sql`);
    writeFileSync(file, step === 0 ? `CREATE TABLE ${table} (id bigserial PRIMARY KEY, name text NOT NULL);` : alter);
    return file;
  });
  return { engine: 'postgres', image: imageOf('postgres:15'), files, keys: { migrations: folder } };
}

/** `up` ends with an authenticated query, so its whole time is the time to the first query. */
async function upAndDown(subjects, { cache, flags = [], warm = false }) {
  const dbrig = rig({ cache });
  const databases = JSON.stringify(subjects.map(({ image, keys }) => ({ image, ...keys })));
  try {
    const { stdout, milliseconds } = await dbrig('up', '--json', '--databases', databases, ...flags);
    const hits = Object.values(JSON.parse(stdout)).map(({ stateCacheHit }) => stateCacheHit);
    if (hits.includes(!warm)) throw new Error(`Expected a ${warm ? 'warm' : 'cold'} start.`);
    return milliseconds;
  } finally {
    await dbrig('down');
  }
}

async function startsOf(...subjects) {
  const cache = newFolder();
  await upAndDown(subjects, { cache });
  return {
    off: () => upAndDown(subjects, { flags: ['--cache-state', 'false'] }),
    capturing: () => upAndDown(subjects, {}),
    warm: () => upAndDown(subjects, { cache, warm: true }),
  };
}

async function againstPeer(subject) {
  const description = join(newFolder(), 'subject.json');
  writeFileSync(description, JSON.stringify(subject));
  const env = { TESTCONTAINERS_RYUK_DISABLED: 'true' };
  const peer = async () =>
    Number((await execute(process.execPath, [join(ROOT, 'bench/start/peer.js'), description], { env })).stdout);
  const floor = await floorOf(subject);
  try {
    const times = await compare({ peer, ...(await startsOf(subject)), floor: floor.measure });
    const starts = [times.off, times.capturing, times.warm].map((ms) => `${time(ms)} (${ratio(ms, times.peer)})`);
    return [time(times.peer), ...starts, time(times.floor), ratio(times.warm, times.floor)];
  } finally {
    await floor.close();
  }
}

const CASES = {
  'langfuse-prisma, PostgreSQL': langfuse,
  'sakila-mysql, MariaDB': () => sakila('mariadb', '10.11'),
  'sakila-mysql, MySQL': () => sakila('mysql', '9'),
  '4,340 generated migrations, PostgreSQL': generated,
};

const rows = [];
for (const [title, subject] of Object.entries(CASES)) {
  if (wanted(title)) rows.push([title, ...(await againstPeer(subject()))]);
}
const header = ['Case', 'Testcontainers', 'Cold, cache off', 'Cold, capturing', 'Warm', 'Floor', 'Warm to floor'];
if (rows.length > 0) printTable(`Start, medians of ${ROUNDS}, with the ratio to Testcontainers`, header, rows);

if (wanted('together')) {
  const pair = [langfuse(), sakila('mariadb', '10.11')];
  const starts = { postgres: await startsOf(pair[0]), mariadb: await startsOf(pair[1]), both: await startsOf(...pair) };
  const lines = [];
  for (const [title, kind] of [
    ['Cold, cache off', 'off'],
    ['Warm', 'warm'],
  ]) {
    const { postgres, mariadb, both } = await compare(
      Object.fromEntries(Object.entries(starts).map(([name, each]) => [name, each[kind]])),
    );
    lines.push([title, time(postgres), time(mariadb), time(both), ratio(both, Math.max(postgres, mariadb))]);
  }
  printTable(
    `Two databases, medians of ${ROUNDS}`,
    ['Start', 'PostgreSQL', 'MariaDB', 'Together', 'To the slower'],
    lines,
  );
}
