import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { oneDatabase } from '../support/one-database.ts';
import { project } from '../support/project.ts';

const ROWS = { 'items.yml': '- {id: 1, name: a}\n- {id: 2, name: b}' };

function subjectFor(version: string) {
  if (version.startsWith('mongo')) return { keys: {}, files: ROWS };
  const key = /^(mysql|maria)/.test(version) ? 'int AUTO_INCREMENT' : 'serial';
  const keys = { migrations: 'a.sql', reset: version !== 'postgres96' };
  return { keys, files: { ...ROWS, 'a.sql': `CREATE TABLE items (id ${key} PRIMARY KEY, name varchar(9))` } };
}

for (const version of Object.keys(IMAGES).filter((name) =>
  /^(postgres|mysql|mariadb|mongodb|timescaledb)/.test(name),
)) {
  suite(`the main path on ${IMAGES[version]}`, [`image:${version}`], () => {
    test('starts cold and cached, loads, verifies, exports, resets and copies', async () => {
      const { keys, files } = subjectFor(version);
      const space = oneDatabase(IMAGES[version], { ...keys, fixtures: 'items.yml', copies: 1 }, files, {
        DBRIG_CACHE_DIR: project(),
      });
      const isSeeded = async () => (await space.run('verify', 'items.yml')).status === 0;
      writeFileSync(join(space.cwd, 'more.yml'), 'items: [{id: 3, name: c}]');
      for (const stateCacheHit of [false, true]) {
        expect(await space.up()).toMatchObject({ stateCacheHit, copies: [expect.stringContaining('test_1')] });
        expect(await space.ok('export')).toMatch(/name: "?b/);
        const resets = [['reset'], ...(keys.reset ? [['sql', 'CALL dbrig_reset()']] : [])];
        for (const words of stateCacheHit ? resets : []) {
          await space.ok('load', '--mode', 'upsert', 'more.yml');
          expect(await isSeeded()).toBe(false);
          await space.ok(...words);
          expect(await isSeeded()).toBe(true);
        }
        await space.ok('down');
      }
    });
  });
}

suite('what a version or an image cannot do', ['image:postgres96', 'image:postgres'], () => {
  test('is refused with the version that it needs', async () => {
    await expect(oneDatabase(IMAGES.postgres96, { reset: true }).up()).rejects.toThrow(/11/);
  });

  test("an image's own administrator is used, cold and cached", async () => {
    const files = { 'db/Dockerfile': `FROM ${IMAGES.postgres}\nENV POSTGRES_USER=keeper\n` };
    const space = oneDatabase(undefined, { build: 'db' }, files, { DBRIG_CACHE_DIR: project() });
    for (const stateCacheHit of [false, true]) {
      expect(await space.up()).toMatchObject({ stateCacheHit });
      await space.ok('reset');
      expect(await space.sql('SELECT rolname FROM pg_roles WHERE oid = 10')).toBe('keeper');
      await space.ok('down');
    }
  });
});
