import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isHistoryTable } from '../../src/migrations/history-tables.ts';
import { cases, corpus, suite } from '../support/needs.ts';
import { onEngines, rows } from '../support/servers.ts';
import { column, migrate, runStep, sourcesIn } from './apply.ts';
import { historyTable, tools } from './tools.ts';

const onlySql = cases.filter(({ fixtures = [] }) => [fixtures].flat().every((path) => path.endsWith('.sql')));
/** Its partitions depend on the day it runs. */
const STEADY_TABLES = { 'hatchet-goose': 115 };

const TABLES = {
  postgres: `SELECT relname, oid::regclass, relkind = 'r', NOT relispartition FROM pg_class
    WHERE relkind IN ('r', 'p') AND relnamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema')`,
  mysql: `SELECT table_name, concat('\`', table_name, '\`'), 't', 't' FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_type = 'BASE TABLE'`,
};

async function expectContents(database, { name, tables, rowsPerTable }) {
  const all = await rows(database, TABLES[database.spec.engine] ?? TABLES.mysql);
  // Harbor's own migrations make and fill a table with the name of Alembic's.
  const own = all.filter(([table]) => table in rowsPerTable || !isHistoryTable(table));
  if (name in STEADY_TABLES) expect(own.filter((table) => table[3] === 't')).toHaveLength(STEADY_TABLES[name]);
  else expect(own).toHaveLength(tables);
  const counting = own
    .filter((table) => table[2] === 't')
    .map(([table, sql]) => `SELECT '${table}', count(*) FROM ${sql}`);
  const counts = (await rows(database, counting.join(' UNION ALL '))).map(([table, count]) => [table, Number(count)]);
  expect(Object.fromEntries(counts.filter(([, count]) => count > 0))).toEqual(rowsPerTable);
}

function body({ engine, fresh }) {
  for (const sample of onlySql.filter((each) => (each.engine === 'postgres') === (engine === 'postgres'))) {
    const layout = sample.layout.endsWith('dump') ? 'plain' : sample.layout;
    const tool = tools[layout];
    suite(sample.name, tool?.needs ?? [], () => {
      test(`is detected as ${layout} and gives its tables and rows${tool ? ', and its tool agrees' : ''}`, async () => {
        const database = await fresh(sample.database && { database: sample.database });
        const { lines } = await migrate(database, corpus, { paths: [sample.migrations].flat() });
        expect(lines[0]).toMatch(`Layout: ${layout}, ${sample.files} migration`);
        if (sample.fixtures) await runStep('planFixtures', database, { fixtures: sourcesIn(corpus, sample.fixtures) });
        await expectContents(database, sample);
        if (!tool) return;
        const history = () => column(database, `SELECT h FROM ${historyTable(layout, database)} h ORDER BY 1`);
        const before = await history();
        await tool.migrate(join(corpus, sample.migrations), [database]);
        expect(await history()).toEqual(before);
      });
    });
  }
}

onEngines('the corpus', ['postgres', 'mariadb', 'mysql'], body, ['corpus']);
