import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engineNamed } from '../../src/engines/index.ts';
import { corpus } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { onResetting } from '../support/servers.ts';
import { inspectable } from './seeded.ts';

const PAGILA = {
  files: ['pagila/pagila-schema.sql', 'pagila/pagila-data.sql'],
  schema: "'public'",
  counts: "coalesce(column_default, '') LIKE 'nextval%'",
  checks: (on) => `SET session_replication_role = ${on ? 'origin' : 'replica'}`,
  truncate: (table) => `TRUNCATE ${table} RESTART IDENTITY CASCADE`,
  other: ['REFRESH MATERIALIZED VIEW rental_by_category', "SELECT setval('actor_actor_id_seq', 900)"],
  refusal: /violates|no partition/,
};

const SAKILA = {
  files: ['sakila-mysql/sakila-mv-schema.sql', 'sakila-mysql/sakila-mv-data.sql'],
  schema: 'database()',
  counts: "extra LIKE '%auto_increment%'",
  checks: (on) => `SET foreign_key_checks = ${on}`,
  truncate: (table) => `SET foreign_key_checks = 0; TRUNCATE ${table}`,
  other: ["REPLACE INTO language VALUES (6, 'Welsh', now())", 'ALTER TABLE actor AUTO_INCREMENT = 900'],
  refusal: /foreign key|duplicate|out of range|cannot be null/i,
};

async function load(fresh, { files }) {
  const rig = inspectable(await fresh({ reset: true }));
  // The dump names its database, and the server is shared.
  const read = (file) => readFileSync(join(corpus, file), 'utf8').replace(/\bsakila(?=[;.])/g, rig.main);
  const folder = project(Object.fromEntries(files.map((file, index) => [`${index}.sql`, read(file)])));
  const spec = { ...rig.database.spec, migrations: [{ path: folder, isFolder: true }] };
  const scripts = await engineNamed(spec.engine).scripts();
  await (await scripts.planMigrations(spec, rig.task.reporter)).run(rig.database, rig.task);
  return rig;
}

async function readTables(run, { schema, counts }) {
  const tables = new Map();
  for (const [table, column, counter] of await run(`
    SELECT table_name, column_name, CASE WHEN ${counts} THEN 1 END
    FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_schema = ${schema} AND table_type = 'BASE TABLE' ORDER BY table_name, ordinal_position`)) {
    if (!tables.has(table)) tables.set(table, { table, key: column, columns: [] });
    if (!counter) tables.get(table).columns.push(column);
  }
  return [...tables.values()];
}

/** Scripts of one write each, which may break a constraint, skip the checks or roll back. */
function writes(sample, tables) {
  const write = fc
    .record({
      target: fc.constantFrom(...tables),
      row: fc.integer({ min: 0, max: 12 }),
      pick: fc.nat(),
      kind: fc.nat(39),
    })
    .map(({ target: { table, key, columns }, row, pick, kind }) => {
      const edge = (side) => `(SELECT n FROM (SELECT ${side}(${key}) AS n FROM ${table}) AS edge)`;
      const near = `${key} BETWEEN ${edge('min')} + ${row} AND ${edge('min')} + ${row + (pick % 3)}`;
      const column = columns[pick % columns.length];
      const last = `(SELECT v FROM (SELECT ${column} AS v FROM ${table} WHERE ${key} = ${edge('max')} LIMIT 1) AS other)`;
      if (kind < 12) return `UPDATE ${table} SET ${column} = ${last} WHERE ${near}`;
      if (kind < 24) return `INSERT INTO ${table} (${columns}) SELECT ${columns} FROM ${table} WHERE ${near} LIMIT 2`;
      if (kind < 33) return `DELETE FROM ${table} WHERE ${near}`;
      if (kind < 37) return `UPDATE ${table} SET ${key} = ${edge('max')} + 1 WHERE ${key} = ${edge('min')} + ${row}`;
      return kind < 39 ? sample.other[pick % 2] : sample.truncate(table);
    });
  return fc
    .tuple(write, fc.nat(3), fc.nat(4))
    .map(([sql, checks, ending]) => `${sample.checks(checks > 0)}; BEGIN; ${sql}; ${ending ? 'COMMIT' : 'ROLLBACK'}`);
}

onResetting(
  'random writes to a sample database',
  ['postgres', 'mariadb', 'mysql'],
  ({ engine, fresh }) => {
    const sample = engine === 'postgres' ? PAGILA : SAKILA;
    const numRuns = Number(process.env.RESET_ROUNDS ?? (engine === 'mysql' ? 40 : 200));

    test(`are undone in each of ${numRuns} rounds`, { timeout: 900_000 }, async () => {
      const rig = await load(fresh, sample);
      const state = (name) => rig.state(name, true);
      const seeded = await state();
      await rig.record();
      const [writer, resetter] = [await rig.open(), await rig.open()];
      const round = fc.array(writes(sample, await readTables(writer, sample)), { minLength: 1, maxLength: 4 });
      const changed = [];
      for (const [index, scripts] of fc.sample(round, { seed: 7, numRuns, unbiased: true }).entries()) {
        for (const script of scripts) {
          await writer(script).catch((error) => {
            expect(error.message, script).toMatch(sample.refusal);
            return writer('ROLLBACK');
          });
        }
        if (index % 10 === 0) changed.push(JSON.stringify(await state()) !== JSON.stringify(seeded));
        await resetter('CALL dbrig_reset()');
        expect(await state(), scripts.join('\n')).toEqual(seeded);
      }
      expect(changed.filter(Boolean).length).toBeGreaterThanOrEqual(changed.length / 2);
      await rig.clone(`${rig.main}_1`);
      expect(await state(`${rig.main}_1`)).toEqual(seeded);
      expect(rig.task.warnings).toEqual([]);
    });
  },
  ['corpus'],
);
