import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { IMAGES } from '../support/images.ts';
import { cases, corpus, suite } from '../support/needs.ts';
import { startRig } from '../support/servers.ts';
import { withSchema } from './schema.ts';

async function start(name, image) {
  const { migrations, fixtures, rowsPerTable } = cases.find((entry) => entry.name === name);
  const inputs = {
    databases: IMAGES[image],
    migrations: `${migrations}`,
    fixtures: `${fixtures}`,
    'cache-state': 'read-only',
  };
  const { databases, stop } = await startRig(inputs, { directory: corpus });
  onTestFinished(stop);
  const db = await withSchema(databases[0], '');
  for (const [table, amount] of Object.entries(rowsPerTable)) {
    expect(await db.select(`SELECT COUNT(*) FROM ${table}`), table).toEqual([`${amount}`]);
  }
  expect(await db.verify(join(corpus, `${fixtures}`))).toBe('');
  return db;
}

for (const [name, image, toHex] of [
  ['testfixtures-postgres', 'postgres', "encode(data, 'hex')"],
  ['testfixtures-mysql', 'mariadb', 'LOWER(HEX(data))'],
]) {
  suite(name, ['corpus', `image:${image}`], () => {
    test('loads with the right values', async () => {
      const db = await start(name, image);
      const [, bytes] = /0x(\w+)/.exec(readFileSync(join(corpus, name, 'fixtures/assets.yml'), 'utf8'));
      expect(await db.select(`SELECT ${toHex} FROM assets`)).toEqual([bytes]);
      expect(await db.select('SELECT id, created_at FROM posts WHERE id = 2')).toEqual(['2|2016-01-01 12:30:12']);
      const [object, list] = (await db.select('SELECT attributes FROM users ORDER BY id')).map((text) =>
        JSON.parse(text),
      );
      expect([object.age, object.favorite_color.length, list[2].baz, list[2].arr]).toEqual([20, 3, null, [1, 2, 3]]);
      await expect(db.load(join(corpus, name, 'templated'))).rejects.toThrow('templates are not expanded');
    });
  });
}

suite('dbunit-sakila-postgres', ['corpus', 'image:postgres'], () => {
  test('loads with the right values', async () => {
    const db = await start('dbunit-sakila-postgres', 'postgres');
    expect(await db.select('SELECT last_name, last_update FROM actor ORDER BY actor_id')).toEqual([
      'NULL|2006-02-15 04:34:33',
      'WAHLBERG|2006-02-15 04:34:33',
    ]);
    expect(await db.select('SELECT release_year, rental_rate FROM film WHERE film_id = 1')).toEqual([
      '2006-01-01|0.99',
    ]);
  });
});
