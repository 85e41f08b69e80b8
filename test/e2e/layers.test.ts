import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { oneDatabase } from '../support/one-database.ts';
import { project } from '../support/project.ts';

const ROUNDS = Number(process.env.DBRIG_TEST_ROUNDS ?? 8);
const NAMES = [
  'db/V2__a.sql',
  'db/V3__b.sql',
  'db/V3__renamed.sql',
  'db/V5__c.sql',
  'db/R__again.sql',
  'db/afterEachMigrate.sql',
  'seed/b.sql',
];
const HISTORY = 'SELECT installed_rank, version, description, checksum FROM flyway_schema_history ORDER BY 1';

suite('the layers of the state cache', ['image:postgres'], () => {
  test('give what a start without them gives, after any series of changes', {
    timeout: 100_000 + ROUNDS * 30_000,
  }, async () => {
    const note = (text: string) => `INSERT INTO log (what) VALUES ('${text}');`;
    const files = {
      'db/V1__log.sql': 'CREATE TABLE log (id serial, what text);',
      'db/V4__d.sql': note('d'),
      'seed/a.sql': note('seed'),
    };
    const space = oneDatabase(IMAGES.postgres, { migrations: 'db', fixtures: 'seed' }, files, {
      DBRIG_CACHE_DIR: project(),
    });
    async function outcome(...flags: string[]) {
      const { containerId, log } = await space.up(...flags);
      const words = ['pg_dump', '-Upostgres', '--exclude-table-data=flyway*', 'test'];
      const dump = execFileSync('docker', ['exec', containerId, ...words])
        .toString()
        .replace(/^\\(un)?restrict.*/gm, '');
      const history = await space.sql(HISTORY);
      await space.ok('down');
      return { state: { dump, history }, log };
    }
    await outcome();
    const change = fc.tuple(fc.constantFrom(...NAMES), fc.option(fc.integer({ min: 1, max: 2 }), { freq: 3 }));
    let resumed = 0;
    for (const [name, edition] of fc.sample(change, { seed: 15, numRuns: ROUNDS })) {
      for (const twin of NAMES.filter((other) => other.slice(0, 6) === name.slice(0, 6)))
        rmSync(join(space.cwd, twin), { force: true });
      if (edition) writeFileSync(join(space.cwd, name), note(`${name.slice(0, 6)} ${edition}`));
      const cached = await outcome();
      if (/\d of \d+ migration|the migrated database/.test(cached.log.replace(/Copied .*/g, ''))) resumed++;
      expect(cached.state, cached.log).toEqual((await outcome('--cache-state', 'false')).state);
    }
    expect(resumed).toBeGreaterThan(0);
  });
});
