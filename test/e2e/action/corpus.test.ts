import { join } from 'node:path';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { expect, test } from 'vitest';
import { jobs } from '../../support/action-jobs.ts';
import { IMAGES } from '../../support/images.ts';
import { cases, corpus, suite } from '../../support/needs.ts';

async function connect(engine: string, url: string) {
  if (engine !== 'postgres') {
    const client = await mysql.createConnection(url);
    return { client, schema: 'database()', select: async (text) => (await client.query(text))[0] };
  }
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  return { client, schema: "'public'", select: async (text) => (await client.query(text)).rows };
}

for (const [engine, names] of Object.entries({
  postgres: ['pagila', 'petclinic-postgres'],
  mariadb: ['sakila-mysql', 'petclinic-mysql'],
  mysql: ['sakila-mysql'],
})) {
  suite(`the action on ${engine}`, [`image:${engine}`, 'corpus'], () => {
    const newJob = jobs();

    test(`loads ${names.join(' and ')}`, async () => {
      const chosen = names.map((name) => cases.find((candidate) => candidate.name === name));
      const paths = (list = []) => list.map((path) => join(corpus, path));
      const databases = chosen.map(({ name, database, migrations, fixtures }) => [
        name,
        { image: IMAGES[engine], database, migrations: paths(migrations), fixtures: paths(fixtures) },
      ]);
      const config = JSON.stringify({ databases: Object.fromEntries(databases) });
      const step = await newJob({ files: { 'dbrig.yml': config } }).use({ timeout: '280' });
      expect(step).toMatchObject({ status: 0, errors: [] });

      for (const { name, tables, rowsPerTable } of chosen) {
        const url = step.variables[`${name.toUpperCase().replace('-', '_')}_URL`];
        expect(step.outputs[`${name}-url`]).toBe(url);
        const { client, schema, select } = await connect(engine, url);
        const count = async (from) => Number((await select(`select count(*) as n from ${from}`))[0].n);
        const found = {};
        for (const table of Object.keys(rowsPerTable)) found[table] = await count(table);
        const all = await count(
          `information_schema.tables where table_schema = ${schema} and table_type = 'BASE TABLE'`,
        );
        await client.end();
        expect({ tables: all, rowsPerTable: found }).toEqual({ tables, rowsPerTable });
      }
      await step.post();
      expect(await step.leftovers()).toEqual([]);
    });
  });
}
