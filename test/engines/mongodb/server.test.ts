import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { mongodb } from '../../../src/engines/mongodb/index.ts';
import { connectionOf } from '../../../src/rig/connect/connections.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { quietTask, rows, startRig } from '../../support/servers.ts';

const sources = (files) => [{ path: project(files), isFolder: true }];

const SCHEMA = `
- {create: users, validator: {age: {$gte: 0}}}
- createIndexes: users
  indexes:
    - {name: email, key: {email: 1}, unique: true}
    - {name: order, key: {"2": 1, "1": -1}}
    - {name: words, key: {bio: text}}
- {insert: users, documents: [{_id: 1, email: ada, age: 36}, {_id: 2, email: old, age: -1}], bypassDocumentValidation: true}
- {create: names, collation: {locale: fr, strength: 1}}
- {createIndexes: names, indexes: [{name: exact, key: {name: 1}, collation: {locale: simple}}]}
- {insert: names, documents: [{_id: é, name: Zoé}]}
- {create: log, capped: true, size: 4096}
- {insert: log, documents: [{_id: 2}, {_id: 1}]}
- {create: weather, timeseries: {timeField: at, metaField: place}}
- {insert: weather, documents: [{_id: 1, at: {$date: 2024-01-01}, place: Oslo}]}
- {create: clustered, clusteredIndex: {key: {_id: 1}, unique: true}}
- {insert: clustered, documents: [{_id: 1}]}
- {create: adults, viewOn: users, pipeline: [{$match: {age: {$gte: 18}}}]}
- {create: empty}`;

suite('MongoDB', ['image:mongodb'], () => {
  let started;
  let client;
  beforeAll(async () => {
    started = await startRig({ databases: IMAGES.mongodb, 'cache-state': 'false' });
    client = await MongoClient.connect(connectionOf(started.rig.members[0]).url);
  });
  afterAll(async () => {
    await client?.close();
    await started?.stop();
  });

  /** Another database in the server, after these migrations. */
  async function fresh(files = {}) {
    const name = `t${randomBytes(4).toString('hex')}`;
    const [{ spec, user, admin }] = started.databases;
    const database = {
      spec: { ...spec, database: name, migrations: sources(files) },
      user: { ...user, database: name },
      admin: { ...admin, database: name },
    };
    const task = quietTask();
    await (await (await mongodb.scripts()).planMigrations(database.spec, task.reporter)).run(database, task);
    const [dataSets, baseline] = await Promise.all([mongodb.dataSets(), mongodb.baseline()]);
    const db = client.db(name);
    return {
      database,
      db,
      all: (collection) => db.collection(collection).find().sort('_id').toArray(),
      load: (given, mode = 'clean-insert') => dataSets.load(database, sources(given), { mode, reading: {} }, task),
      verify: (given) => dataSets.verify(database, sources(given), { reading: {} }, task),
      save: (format, destination, selections = []) =>
        dataSets.export(database, { format, destination, selections, reading: {} }, task),
      record: () => baseline.record(database, task),
      restore: () => baseline.restore(database, name, task),
    };
  }

  async function contentsOf(db) {
    const contents = {};
    for (const { name, type, options } of await db.listCollections({ name: /^(?!system\.)/ }).toArray()) {
      const indexes = type === 'view' ? [] : await db.collection(name).listIndexes({ raw: true }).toArray();
      const documents = await db.collection(name).find().toArray();
      contents[name] = {
        options,
        indexes: indexes.map((raw) => Buffer.from(raw).toString('latin1')).sort(),
        documents,
      };
    }
    return contents;
  }

  describe('migrations', () => {
    test('run in natural order, without the files that undo them', async () => {
      const { all } = await fresh({
        '2_add.up.json': '[{"insert": "t", "documents": [{"_id": 1, "n": 2}]}]',
        '2_add.down.json': '[{"drop": "t"}]',
        '10_change.yml': 'update: t\nupdates: [{q: {}, u: {$mul: {n: 5}}}]',
      });
      expect(await all('t')).toEqual([{ _id: 1, n: 10 }]);
    });

    test.each([
      ['[{"create": "a"},\n{"creat": "b"}]', /1\.json:2: creat failed: no such command/],
      ['\n{"insert": "a", "documents": [{"_id": 1}, {"_id": 1}]}', /1\.json:2: insert failed: E11000/],
    ])('a failure of %j has its line', async (text, message) => {
      expect(await fresh({ '1.json': text }).catch(describeError)).toMatch(message);
    });
  });

  test('a query gives every batch of a cursor, and exact values', async () => {
    const { database, db } = await fresh();
    await db.collection('t').insertMany(Array.from({ length: 150 }, (_, _id) => ({ _id, n: 2n ** 62n })));
    const found = await rows(database, '{"aggregate": "t", "pipeline": [{"$sort": {"_id": 1}}]}');
    expect([found.length, found.at(-1)]).toEqual([150, ['149', '{"$numberLong":"4611686018427387904"}']]);
    expect(await rows(database, '{"count": "t"}')).toEqual([['150', '1']]);
    expect(await rows(database, 'db.t.find()').catch(describeError)).toContain('MongoDB takes a document');
  });

  describe('data sets', () => {
    test('each mode of a load', async () => {
      const { load, all } = await fresh();
      expect(await load({ 'a.json': '[{"_id": 1, "n": 1}]', 'b.jsonl': '{"_id": 1}' })).toEqual({ tables: 2, rows: 2 });
      await load({ 'a.json': '[{"_id": 2}]' }, 'insert');
      await load({ 'a.json': '[{"_id": 1, "m": 1}, {"_id": 3}]' }, 'upsert');
      expect(await all('a')).toEqual([{ _id: 1, m: 1 }, { _id: 2 }, { _id: 3 }]);
      await load({ 'all.yml': 'a: [{_id: 4}]' });
      expect([await all('a'), await all('b')]).toEqual([[{ _id: 4 }], [{ _id: 1 }]]);
    });

    test('a load that fails names the document and changes nothing', async () => {
      const { load, db } = await fresh({ '1.yml': SCHEMA });
      const before = await contentsOf(db);
      const failure = (files) => load({ 'names.json': '[]', 'log.json': '[]', ...files }).catch(describeError);
      const twice = '[{"email": "x", "age": 1},\n{"email": "x", "age": 2}]';
      expect(await failure({ 'users.json': twice })).toMatch(/users\.json:2: insert failed: E11000/);
      expect(await failure({ 'users.yml': '\n\n- age: -5' })).toMatch(/users\.yml:3: .*validation\n.*"\$gte"/);
      expect(await failure({ 'adults.json': '[]' })).toContain('adults is a view');
      expect(await contentsOf(db)).toEqual(before);
    });

    test('verify compares the fields that are given, in any order of documents', async () => {
      const { load, verify } = await fresh();
      await load({ 't.yml': '[{_id: 1, a: 1, b: {x: 1, y: 2}}, {_id: 2, a: 2}, {_id: 3}]' });
      const same = '[{_id: 3}, {a: 2.0}, {b: {y: 2, x: 1}}]';
      expect(await verify({ 't.yml': same })).toEqual({ tables: 1, rows: 3, differences: [] });
      const { differences } = await verify({ 't.yml': '- {_id: 1}\n- {_id: 2, a: "2", b: null}\n- {_id: 4}' });
      const columns = [
        { name: 'a', expected: '"2"', actual: '2' },
        { name: 'b', expected: 'null', actual: '(absent)' },
      ];
      expect(differences).toMatchObject([
        { changed: [{ place: { line: 2 }, columns }], missing: [{}], unexpected: [{}] },
      ]);
      await expect(verify({ 'tt.yml': '[{}]' })).rejects.toThrow('There is no collection "tt"');
    });

    test.each([
      ['json', 'file'],
      ['json', 'folder'],
      ['yaml', 'file'],
      ['yaml', 'folder'],
    ])('an export as %s to a %s loads back to the same bytes', async (format, kind) => {
      const [source, target] = [await fresh(), await fresh()];
      await source.load({
        'all.yml': `
          "a/b é": [{_id: {$oid: 65f000000000000000000001}, "2": 1.0, "1": {$numberLong: 1}, "null": "no\\n\\u0085"}]
          2024_sales: [{_id: 1, at: {$date: 2024-02-29}, sum: {$numberDecimal: "1.10"}, items: [{n: []}]}]
          _id: [{_id: {a: 1}, x: [{$undefined: true}], never: {$date: {$numberLong: '9223372036854775807'}}}]`,
      });
      await source.db.collection('many').insertMany(Array.from({ length: 1001 }, (_, _id) => ({ _id })));
      await Promise.all([source, target].map(({ db }) => db.createCollection('empty')));
      const folder = project();
      const destination = kind === 'file' ? { file: join(folder, `all.${format}.gz`) } : { folder };
      expect(await source.save(format, destination)).toEqual({ tables: 5, rows: 1004 });
      expect(readdirSync(folder)).toHaveLength(kind === 'file' ? 1 : 5);
      const options = { mode: 'insert', reading: {} };
      await (await mongodb.dataSets()).load(target.database, [{ path: folder, isFolder: true }], options, quietTask());
      const digests = async ({ db }) => (await db.command({ dbHash: 1 })).collections;
      expect(await digests(target)).toEqual(await digests(source));
    });

    test('a value that the driver cannot write is kept in a document, and refused elsewhere', async () => {
      const { load, db } = await fresh({ '1.yml': '{insert: t, documents: [{_id: 1, x: {$undefined: true}}]}' });
      await load({ 't.yml': '[{_id: 2, x: {$undefined: true}}, {_id: 3, x: null}]' }, 'upsert');
      expect(await db.collection('t').distinct('_id', { x: { $type: 'undefined' } })).toEqual([1, 2]);
      const refused = fresh({ '1.yml': '\n{create: t, validator: {x: {$undefined: true}}}' });
      expect(await refused.catch(describeError)).toMatch(/1.yml:2: .*\$undefined.* only in the documents/);
    });

    test('an export takes a filter, and refuses what it cannot write', async () => {
      const { load, save, db } = await fresh();
      await load({ 'users.yml': '[{_id: 1}, {_id: 2}]' });
      const texts = [];
      const destination = { write: async (text) => void texts.push(text) };
      await save('yaml', destination, [
        { table: 'users', query: '{"_id": {"$gt": 1}}' },
        { table: 'users', query: '{"_id": 2}' },
      ]);
      expect(texts.join('')).toBe('users:\n  - _id: 2\n');
      await expect(save('csv', destination)).rejects.toThrow('as json or yaml');
      await expect(save('json', destination, [{ table: 'user' }])).rejects.toThrow('Did you mean "users"?');
      await db.collection('users').insertOne({ _id: 3, note: { $date: 'soon' } });
      await expect(save('json', destination)).rejects.toThrow('has a field named $date');
    });
  });

  describe('the seeded state', () => {
    let seeded;
    let before;
    beforeAll(async () => {
      seeded = await fresh({ '1.yml': SCHEMA });
      await seeded.record();
      before = await contentsOf(seeded.db);
    });

    test.each([
      [
        'writes',
        async (db) => {
          await db.collection('users').updateOne({ _id: 1 }, { $set: { age: 37 } });
          await db.collection('names').deleteMany();
          for (const name of ['log', 'weather', 'clustered', 'empty', 'added']) {
            await db.collection(name).insertOne({ _id: 9, at: new Date() });
          }
        },
      ],
      [
        'changes of indexes, validators and views',
        async (db) => {
          await db.collection('users').dropIndex('email');
          await db.collection('names').createIndex({ other: 1 });
          await db.command({ collMod: 'empty', validator: { a: 1 } });
          await db.command({ collMod: 'adults', viewOn: 'names', pipeline: [] });
        },
      ],
      ['dropDatabase', (db) => db.dropDatabase()],
    ])('a reset undoes %s', async (_, change) => {
      await change(seeded.db);
      expect(await contentsOf(seeded.db)).not.toEqual(before);
      await seeded.restore();
      expect(await contentsOf(seeded.db)).toEqual(before);
    });

    test('a change stream outlives a reset of documents', async () => {
      const users = seeded.db.collection('users');
      await users.deleteOne({ _id: 1 });
      const stream = users.watch([{ $match: { 'documentKey._id': 7 } }], { maxAwaitTimeMS: 10 });
      await stream.tryNext();
      await seeded.restore();
      await users.insertOne({ _id: 7, email: 'new', age: 1 });
      expect((await stream.next()).operationType).toBe('insert');
      await stream.close();
    });

    test('a copy has it, whatever the database holds by then', async () => {
      const { clone } = await mongodb.copies();
      await seeded.db.collection('users').deleteMany();
      await clone(seeded.database, 'copy', quietTask());
      expect(await contentsOf(client.db('copy'))).toEqual(before);
      await expect(clone(seeded.database, 'COPY', quietTask())).rejects.toThrow('already exists');
      await expect(clone(seeded.database, 'a.b', quietTask())).rejects.toThrow('cannot hold');
    });
  });

  test('a state with a changed server parameter is not for the cache', async () => {
    const volatile = async () =>
      (await mongodb.administration()).capturing.volatile(started.databases[0], {}, quietTask());
    expect(await volatile()).toBeUndefined();
    await client.db('admin').command({ setParameter: 1, cursorTimeoutMillis: 1e6 });
    expect(await volatile()).toContain('setParameter');
  });

  test("a server that is gone gives the system's error, which the CLI explains", async () => {
    await client.close();
    await started.stop();
    await expect(rows(started.databases[0], '{"ping": 1}')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });
});
