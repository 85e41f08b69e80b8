// Usage: node bench/native.js
// `dbrig up` on the native runtime, cold and warm, against a warm start of the same server in a container.
import { join } from 'node:path';
import { CORPUS, compare, imageOf, printTable, projectOf, ratio, rig, time } from './measure.js';

const CASES = {
  'langfuse-prisma on PostgreSQL': {
    image: imageOf('postgres:15'),
    migrations: join(CORPUS, 'langfuse-prisma/migrations'),
  },
  'sakila-mysql on MariaDB': {
    image: imageOf('mariadb:10.11'),
    database: 'sakila',
    migrations: ['schema', 'data'].map((part) => join(CORPUS, `sakila-mysql/sakila-mv-${part}.sql`)),
  },
};

/** A contender with a cache of its own. */
function starter(database, ...flags) {
  const dbrig = rig({ cwd: projectOf(database) });
  return async () => {
    const { milliseconds } = await dbrig('up', '--cache-images', 'false', ...flags);
    await dbrig('down');
    return milliseconds;
  };
}

const rows = [];
for (const [name, database] of Object.entries(CASES)) {
  const contenders = {
    cold: starter(database, '--runtime', 'native', '--cache-state', 'false'),
    warm: starter(database, '--runtime', 'native'),
    container: starter(database, '--runtime', 'docker'),
  };
  await contenders.warm();
  await contenders.container();
  const { cold, warm, container } = await compare(contenders);
  rows.push([name, time(cold), time(warm), time(container), ratio(warm, cold), ratio(warm, container)]);
}
printTable(
  'Whole-process time of `dbrig up`',
  ['Case', 'Native, cold', 'Native, warm', 'Docker, warm', 'Warm / cold', 'Native / Docker'],
  rows,
);
