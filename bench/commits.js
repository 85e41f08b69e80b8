// Time to the first query after each kind of commit. Usage: node bench/commits.js [PART OF A CASE'S NAME]
import { appendFileSync, cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, compare, execute, imageOf, newFolder, printTable, ROOT, ROUNDS, ratio, rig, time } from './measure.js';

function langfuse(folder) {
  cpSync(join(CORPUS, 'langfuse-prisma/migrations'), folder, { recursive: true });
  const names = readdirSync(folder).filter((name) => /^\d/.test(name));
  const add = (n) => {
    mkdirSync(join(folder, `${9000 + n}_more`));
    return join(folder, `${9000 + n}_more/migration.sql`);
  };
  return {
    engine: 'postgres',
    image: 'postgres:15',
    files: names.sort().map((name) => join(folder, name, 'migration.sql')),
    add,
  };
}

const sakila = (engine, image) => (folder) => {
  const files = ['schema', 'data'].map((part, at) => {
    cpSync(join(CORPUS, `sakila-mysql/sakila-mv-${part}.sql`), join(folder, `${at}.sql`));
    return join(folder, `${at}.sql`);
  });
  return { engine, image, files, add: (n) => join(folder, `${9000 + n}.sql`), database: 'sakila' };
};

/** Ten times as many migrations and tables as langfuse-prisma has. */
function generated(folder) {
  const files = Array.from({ length: 4340 }, (_, index) => {
    const [table, step] = [`t${Math.floor(index / 6)}`, index % 6];
    const alter = step % 2 ? `ALTER TABLE ${table} ADD c${step} text;` : `CREATE INDEX ON ${table} (c${step - 1});`;
    const file = join(folder, `V${index + 1}__step.sql`);
    writeFileSync(file, step === 0 ? `CREATE TABLE ${table} (id bigserial PRIMARY KEY, name text NOT NULL);` : alter);
    return file;
  });
  return { engine: 'postgres', image: 'postgres:15', files, add: (n) => join(folder, `V${9000 + n}__more.sql`) };
}

const CASES = {
  'langfuse-prisma, PostgreSQL': langfuse,
  'sakila-mysql, MariaDB': sakila('mariadb', 'mariadb:10.11'),
  'sakila-mysql, MySQL': sakila('mysql', 'mysql:8.4'),
  '4,340 generated migrations, PostgreSQL': generated,
};

async function measure(make) {
  const [migrations, cache] = [newFolder(), newFolder()];
  const { engine, image, files, add, database } = make(migrations);
  const fixtures = join(newFolder({ 'seed.sql': 'CREATE TABLE bench_seed (n int);' }), 'seed.sql');
  const subject = join(
    newFolder({ 'subject.json': JSON.stringify({ engine, image: imageOf(image), files }) }),
    'subject.json',
  );
  const databases = JSON.stringify([{ image: imageOf(image), migrations, fixtures, database }]);
  let commit = 0;

  /** `up` ends with an authenticated query, and `down` waits for the cache's entries. */
  const after =
    (change, options = { cache }) =>
    async () => {
      change(++commit);
      const dbrig = rig(options);
      return (await dbrig('up', '--databases', databases).finally(() => dbrig('down'))).milliseconds;
    };
  const env = { TESTCONTAINERS_RYUK_DISABLED: 'true', TESTCONTAINERS_HOST_OVERRIDE: '127.0.0.1' };
  await after(() => {})();
  const { peer, ...starts } = await compare({
    peer: async () =>
      Number((await execute(process.execPath, [join(ROOT, 'bench/start/peer.js'), subject], { env })).stdout),
    nothing: after(() => {}),
    fixture: after((n) => appendFileSync(fixtures, `INSERT INTO bench_seed VALUES (${n});`)),
    added: after((n) => writeFileSync(add(n), `CREATE TABLE bench_${n} (n int);`)),
    first: after((n) => appendFileSync(files[0], `\n-- ${n}\n`)),
    cold: after(() => {}, {}),
  });
  return [time(peer), ...Object.values(starts).map((milliseconds) => ratio(milliseconds, peer))];
}

const rows = [];
for (const [title, make] of Object.entries(CASES)) {
  if (title.includes(process.argv[2] ?? '')) rows.push([title, ...(await measure(make))]);
}
printTable(
  `Start as a share of Testcontainers, medians of ${ROUNDS}`,
  [
    'Case',
    'Testcontainers',
    'Changed nothing',
    'Edited a fixture',
    'Added a migration',
    'Edited the first',
    'Nothing cached',
  ],
  rows,
);
