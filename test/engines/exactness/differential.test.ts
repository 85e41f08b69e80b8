// Schemas are drawn from tables of awkward features. Each way back to the seeded state must give a database that no
// query and no write can tell from one that was only seeded.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { IMAGES } from '../../support/images.ts';
import { LONG } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { onEngines, startRig } from '../../support/servers.ts';
import { inspectable } from '../seeded.ts';
import { MYSQL_FEATURES } from './mysql-features.ts';
import { POSTGRES_FEATURES } from './postgres-features.ts';

const ROUNDS = Number(process.env.DBRIG_TEST_ROUNDS ?? (LONG ? 100 : 2));

const FAMILIES = {
  postgres: {
    servers: ['postgres', 'postgres96', 'postgres12', 'postgres17', 'postgres18'],
    features: POSTGRES_FEATURES,
    opening: 'SELECT 1',
    catalogue: `
      SELECT concat_ws(' ', relname, relkind, relchecks, relreplident, to_jsonb(a) - 'attrelid' - 'atttypid')
      FROM pg_class c JOIN pg_attribute a ON attrelid = c.oid WHERE relnamespace = 'public'::regnamespace AND attnum > 0
      UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace`,
  },
  mysql: {
    servers: ['mariadb', 'mysql', 'mysql57', 'mysql80', 'mysql9'],
    features: MYSQL_FEATURES,
    opening: "SET NAMES utf8mb4, sql_mode = 'ALLOW_INVALID_DATES', time_zone = '+02:00'",
    catalogue: `
      SELECT CONCAT_WS(' ', table_name, column_name, column_type, IF(data_type = 'timestamp', '', HEX(column_default)), is_nullable, collation_name, extra)
      FROM information_schema.columns WHERE table_schema = DATABASE()
      UNION ALL SELECT CONCAT_WS(' ', table_name, constraint_name, constraint_type)
      FROM information_schema.table_constraints WHERE table_schema = DATABASE()`,
  },
};

for (const { servers, features, opening, catalogue } of Object.values(FAMILIES)) {
  for (const server of servers.filter((name) => LONG || !/\d/.test(name))) {
    const reset = server !== 'postgres96';
    const named = features
      .map((feature, at) => JSON.parse(JSON.stringify({ ...feature, on: undefined }).replaceAll('$', `f${at}`)))
      .filter((_, at) => features[at].on?.test(server) ?? true);
    const scriptOf = (chosen) => [opening, ...chosen.map(({ make }) => make)].join(';\n');

    /** The catalogue, the rows, what the features' statements answer, and the rows after those. */
    async function observe(rig, name, chosen) {
      const run = await rig.open(name);
      const seen = { catalogue: (await run(catalogue)).flat().sort(), before: await rig.state(name), answers: [] };
      await run(opening);
      for (const text of chosen.flatMap(({ use }) => use)) {
        const answer = await run(text).catch((error) => error.errno ?? error.code);
        seen.answers.push([text, Array.isArray(answer) ? answer.map((row) => JSON.stringify(row)).sort() : answer]);
      }
      await run.end();
      return { ...seen, after: await rig.state(name) };
    }

    async function disturb(rig, statements) {
      const run = await rig.open();
      await run(opening);
      for (const text of statements) await run(text).catch(() => run('ROLLBACK'));
      return run;
    }

    onEngines(
      'the seeded state',
      [server],
      ({ fresh }) => {
        async function seeded(chosen, spec) {
          const rig = inspectable(await fresh(spec));
          const run = await rig.open();
          await run(scriptOf(chosen));
          await run.end();
          return rig;
        }

        async function compare(chosen, series) {
          const plain = await seeded(chosen, { reset: false });
          const expected = await observe(plain, plain.main, chosen);
          const rig = await seeded(chosen, { reset });
          await rig.record();
          await rig.clone(`${rig.main}_1`);
          expect(await observe(rig, `${rig.main}_1`, chosen), 'a copy').toEqual(expected);
          for (const statements of reset ? series : []) {
            const run = await disturb(rig, statements);
            await run('CALL dbrig_reset()');
            await run.end();
            expect(await rig.state(), `the call after ${statements.join('; ')}`).toEqual(expected.before);
          }
          expect(await observe(rig, rig.main, chosen), 'after the calls').toEqual(expected);
          await rig.restore();
          expect(await observe(rig, rig.main, chosen), 'after dbrig reset').toEqual(expected);
          expect(rig.task.warnings).toEqual([]);
          const admin = await rig.open(plain.main, rig.database.admin);
          for (const name of [rig.main, `${rig.main}_1`]) await admin(`DROP DATABASE ${name}`);
          await admin.end();
        }

        test('comes back with every feature at once', async () => {
          const longest = Math.max(...named.map(({ write }) => write.length));
          await compare(
            named,
            Array.from({ length: longest }, (_, at) => named.flatMap(({ write }) => write[at] ?? [])),
          );
        });

        test('comes back for any features and any writes', { timeout: 3_600_000 }, async () => {
          const rounds = fc.shuffledSubarray(named, { minLength: 1, maxLength: 4 }).chain((chosen) => {
            const write = fc.constantFrom('SELECT 1', ...chosen.flatMap((feature) => feature.write));
            return fc.tuple(
              fc.constant(chosen),
              fc.array(fc.array(write, { maxLength: 4 }), { minLength: 1, maxLength: 4 }),
            );
          });
          for (const [chosen, series] of fc.sample(rounds, { seed: 13, numRuns: ROUNDS }))
            await compare(chosen, series);
        });

        test('is the same after a cached start', async () => {
          const cacheable = named.filter(({ make }) => !make.includes('stopword'));
          const [directory, cache] = [project({ 'schema.sql': `${scriptOf(cacheable)};` }), project()];
          const databases = stringify({ main: { image: IMAGES[server], migrations: 'schema.sql', reset, copies: 1 } });
          const seen = [];
          for (const hit of [false, true]) {
            const started = await startRig({ databases }, { directory, cache });
            onTestFinished(started.stop);
            expect([started.rig.members[0].stateCacheHit, started.warnings]).toEqual([hit, []]);
            const rig = inspectable(started.databases[0]);
            const run = await disturb(
              rig,
              cacheable.flatMap(({ write }) => write[0] ?? []),
            );
            await (reset ? run('CALL dbrig_reset()') : rig.restore());
            seen.push(await observe(rig, 'test', cacheable), await observe(rig, 'test_1', cacheable));
            await started.stop();
          }
          for (const each of seen) expect(each).toEqual(seen[0]);
        });
      },
      [],
      { reset: String(reset) },
    );
  }
}
