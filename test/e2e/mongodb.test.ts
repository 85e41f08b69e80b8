import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test } from 'vitest';
import { workspace } from '../support/cli.ts';
import { docker } from '../support/engine.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';

const FILES = {
  'dbrig.yml': `
databases:
  main:
    image: ${IMAGES.mongodb}
    database: café-1
    username: zoë
    superuser: false
    init: init.yml
    migrations: db
    fixtures: seed
    copies: 1
    settings: {cursorTimeoutMillis: 123456}`,
  'init.yml': '{insert: notes, documents: [{_id: init}], $db: other}',
  'db/1.json': '{"createIndexes": "users", "indexes": [{"name": "email", "key": {"email": 1}, "unique": true}]}',
  'seed/users.jsonl': '{"_id": 1, "email": "ada@example.org"}\n',
  'more/users.yml': '- {_id: 2, email: zoë@example.org}',
};

const EXPORTED = `users:
  - _id: 1
    email: "ada@example.org"
  - _id: 2
    email: "zoë@example.org"
  - _id: 5
`;

async function connected(url, options = {}) {
  const client = new MongoClient(url, options);
  onTestFinished(() => client.close());
  return client.connect();
}

suite('MongoDB through the CLI', ['image:mongodb'], () => {
  test('starts cold, then warm, and each time takes only that password', async () => {
    const cache = project();
    const { ok, run } = workspace(FILES, { DBRIG_CACHE_DIR: cache });
    // SCRAM-SHA-256 has no emoji, so the account changes its mechanisms twice.
    const passwords = [String.raw`it's "a" $HOME @/:%41\ é`, 'a long one with 😀', undefined];
    let before;
    for (const password of passwords) {
      const flags = password ? ['--password', password] : [];
      const { main } = JSON.parse(await ok('up', '--json', '--cache-images', 'false', ...flags));
      expect(main).toMatchObject({ stateCacheHit: before !== undefined, ...(password && { password }) });

      const client = await connected(main.url);
      const users = client.db().collection('users');
      await client.withSession((session) => session.withTransaction(() => users.insertOne({ _id: 5 }, { session })));
      expect(await users.distinct('_id')).toEqual([1, 5]);
      expect(await users.indexExists('email')).toBe(true);
      await expect(client.db('other').collection('notes').findOne()).rejects.toThrow('not authorized');
      expect(await (await connected(main.copies[0])).db().collection('users').distinct('_id')).toEqual([1]);

      const address = `mongodb://${main.host}:${main.port}/?directConnection=true`;
      const root = await connected(address, { auth: { username: 'root', password: main.password } });
      expect(await root.db('other').collection('notes').distinct('_id')).toEqual(['init']);
      const setting = await root.db('admin').command({ getParameter: 1, cursorTimeoutMillis: 1 });
      expect(setting.cursorTimeoutMillis).toBe(123456);
      await expect((await connected(address)).db('admin').admin().listDatabases()).rejects.toThrow('authentication');
      for (const username of ['zoë', 'root']) {
        const auth = { username, password: before ?? 'other' };
        await expect(connected(address, { auth, authMechanism: 'SCRAM-SHA-1' })).rejects.toThrow(
          'Authentication failed',
        );
      }

      await expect.poll(() => readdirSync(cache, { recursive: true }).join()).toContain('_seeded');
      const [entry] = readdirSync(join(cache, 'entries'));
      const shown = await Promise.all(['top', 'logs', 'inspect'].map((command) => docker(command, main.containerId)));
      const places = [...shown, readFileSync(join(cache, 'entries', entry))];
      const spellings = [main.password, JSON.stringify(main.password).slice(1, -1)];
      expect(places.filter((place) => spellings.some((text) => place.includes(text)))).toHaveLength(0);

      before = main.password;
      await Promise.all([client.close(), root.close()]);
      if (password) await ok('down');
    }

    await ok('load', '--mode', 'insert', 'more');
    expect(await ok('export')).toBe(EXPORTED);
    expect(await run('verify', 'seed', 'more')).toMatchObject({ status: 1, stdout: expect.stringMatching(/_id.*5/) });
    await ok('reset');
    await ok('verify', 'seed');
    const copy = await connected((await ok('clone', 'mine')).trim());
    expect(await copy.db().collection('users').distinct('_id')).toEqual([1]);
    expect(await ok('sql', '{"find": "users"}')).toBe('_id\temail\n1\tada@example.org\n');
  });
});
