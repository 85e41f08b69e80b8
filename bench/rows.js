// CALL dbrig_reset() after three writes to one large table of pagila, against a template clone.
import { join } from 'node:path';
import pg from 'pg';
import { CORPUS, compare, imageOf, newFolder, printTable, ROUNDS, ratio, rig, time } from './measure.js';

const COLUMNS = 'inventory_id, customer_id, staff_id';
const CHANGES = `UPDATE rental SET return_date = now() WHERE rental_id IN (1, 2);
  INSERT INTO rental (rental_date, ${COLUMNS}) VALUES (now(), 1, 1, 1)`;
const migrations = ['schema', 'data'].map((part) => join(CORPUS, `pagila/pagila-${part}.sql`));

async function measure(times) {
  const more = `INSERT INTO rental (rental_date, ${COLUMNS})
    SELECT rental_date + n * interval '1 us', ${COLUMNS} FROM rental, generate_series(1, ${times - 1}) n`;
  const dbrig = rig({ cwd: newFolder({ 'more.sql': more }) });
  const databases = JSON.stringify({
    main: { image: imageOf('postgres:18'), migrations, fixtures: 'more.sql', reset: true, copies: 1 },
  });
  const { main } = JSON.parse((await dbrig('up', '--json', '--cache-state', 'false', '--databases', databases)).stdout);
  const client = new pg.Client(main.url);
  async function timed(...statements) {
    const started = performance.now();
    for (const statement of statements) await client.query(statement);
    return performance.now() - started;
  }
  try {
    await client.connect();
    await client.query('CREATE DATABASE clone TEMPLATE test_1');
    const { rows } = await client.query('SELECT count(*) FROM rental');
    const { reset, clone } = await compare(
      {
        reset: () => client.query(CHANGES).then(() => timed('CALL dbrig_reset()')),
        clone: () => timed('DROP DATABASE clone WITH (FORCE)', 'CREATE DATABASE clone TEMPLATE test_1'),
      },
      ROUNDS * 3,
    );
    return [rows[0].count, time(clone), time(reset), ratio(reset, clone)];
  } finally {
    await client.end();
    await dbrig('down');
  }
}

printTable(
  'pagila, after two rentals are changed and one is added',
  ['Rentals', 'Template clone', '`CALL dbrig_reset()`', 'Ratio'],
  [await measure(1), await measure(10)],
);
