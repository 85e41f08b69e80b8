// A warm start against its floor, and two databases in one start against each alone.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, compare, imageOf, newFolder, printTable, ROUNDS, ratio, rig, time } from './measure.js';
import { floorOf } from './start/floor.js';

const folder = join(CORPUS, 'langfuse-prisma/migrations');
const names = readdirSync(folder).filter((name) => /^\d/.test(name));
const langfuse = {
  engine: 'postgres',
  image: imageOf('postgres:15'),
  files: names.sort().map((name) => join(folder, name, 'migration.sql')),
  keys: { migrations: folder },
};
const migrations = ['schema', 'data'].map((part) => join(CORPUS, `sakila-mysql/sakila-mv-${part}.sql`));
const sakila = { image: imageOf('mariadb:10.11'), keys: { database: 'sakila', migrations } };

/** Fills a cache, and resolves to a contender that starts from it. */
async function warm(...subjects) {
  const dbrig = rig({ cache: newFolder() });
  const databases = JSON.stringify(subjects.map(({ image, keys }) => ({ image, ...keys })));
  const start = async () => (await dbrig('up', '--databases', databases).finally(() => dbrig('down'))).milliseconds;
  await start();
  return start;
}

const floor = await floorOf(langfuse);
const contenders = {
  floor: floor.measure,
  postgres: await warm(langfuse),
  mariadb: await warm(sakila),
  both: await warm(langfuse, sakila),
};
const { postgres, mariadb, both, floor: least } = await compare(contenders).finally(floor.close);
printTable(
  `Warm starts, medians of ${ROUNDS}`,
  ['Floor', 'PostgreSQL', 'To the floor', 'MariaDB', 'Together', 'To the slower'],
  [
    [
      time(least),
      time(postgres),
      ratio(postgres, least),
      time(mariadb),
      time(both),
      ratio(both, Math.max(postgres, mariadb)),
    ],
  ],
);
