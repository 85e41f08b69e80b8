// The same statements go through the driver with `reset` on and off. All that the driver reports must be the same.
import fc from 'fast-check';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { LONG } from '../../support/needs.ts';
import { onResetting } from '../../support/servers.ts';
import { seed } from '../seeded.ts';

const ROWS = Array.from({ length: 2500 }, (_, n) => `(${n + 1}, 0)`);
const SHARED = [
  'INSERT INTO item (code) VALUES (5000), (5001)',
  'INSERT INTO item (code) VALUES (1)',
  'UPDATE item SET n = n WHERE code < 4',
  'UPDATE item SET n = n + 1 WHERE code = 2',
  'DELETE FROM item WHERE code IN (3, 5000)',
  'DELETE FROM item WHERE false',
  'INSERT INTO note VALUES (99999)',
  'INSERT INTO note SELECT id FROM item WHERE code < 3',
  ...['BEGIN', 'COMMIT', 'ROLLBACK', 'SAVEPOINT s', 'ROLLBACK TO s', 'TRUNCATE note'],
];

const schema = (key) => `CREATE TABLE item (id ${key} PRIMARY KEY, code int UNIQUE, n smallint);
  CREATE TABLE note (item int, FOREIGN KEY (item) REFERENCES item (id) ON DELETE CASCADE);
  CREATE TABLE apart (n int); INSERT INTO item (code, n) VALUES ${ROWS}`;

const POSTGRES = {
  schema: schema('serial'),
  statements: [
    ...SHARED,
    'INSERT INTO item (code) VALUES (1), (6000) ON CONFLICT (code) DO UPDATE SET n = 9 RETURNING id, xmax = 0',
    'WITH gone AS (DELETE FROM item WHERE code = 7 RETURNING id) INSERT INTO apart TABLE gone RETURNING n',
    'SELECT lastval()',
    'UPDATE item SET n = 99999 WHERE code = 1',
    'ALTER TABLE item ALTER id TYPE bigint',
    "DO $$ DECLARE n int; BEGIN UPDATE item SET n = 1 WHERE code < 3; GET DIAGNOSTICS n = ROW_COUNT; RAISE NOTICE '%', n; END $$",
  ],
  lock: ['BEGIN; LOCK item; UPDATE item SET n = 1 WHERE code = 1', "SET lock_timeout = '2s'"],
  async connect({ username: user, ...login }) {
    const client = new pg.Client({ ...login, user });
    const notices = [];
    await client.on('notice', ({ message }) => notices.push(message)).connect();
    onTestFinished(() => client.end());
    return (text) =>
      client.query(text).then(
        ({ command, rowCount, rows }) => [command, rowCount, rows, notices.splice(0)],
        ({ code, message, where }) => [code, message, where],
      );
  },
};

const MYSQL = {
  schema: schema('int AUTO_INCREMENT'),
  statements: [
    ...SHARED,
    'INSERT INTO item (code) VALUES (9) ON DUPLICATE KEY UPDATE id = LAST_INSERT_ID(id), n = n + 1',
    'UPDATE item SET n = LAST_INSERT_ID(n + 7) WHERE code = 10',
    'INSERT IGNORE INTO item (code, n) VALUES (1, 1), (7000, 99999)',
    'REPLACE INTO item (code) VALUES (11)',
    'SELECT LAST_INSERT_ID(), ROW_COUNT()',
    ...['SHOW WARNINGS', 'LOCK TABLES item WRITE', 'UNLOCK TABLES'],
  ],
  lock: ['LOCK TABLES item WRITE', 'SET lock_wait_timeout = 2, innodb_lock_wait_timeout = 2'],
  async connect({ username: user, ...login }) {
    const client = await mysql.createConnection({ ...login, user, allowPublicKeyRetrieval: true });
    onTestFinished(() => client.end());
    return (text) =>
      client.query(text).then(
        ([answer]) => JSON.parse(JSON.stringify(answer).replaceAll(login.database, '')),
        ({ errno, message }) => [errno, message.replaceAll(login.database, '')],
      );
  },
};

onResetting(
  '`reset: true`',
  ['postgres', 'mariadb', 'mysql', ...(LONG ? ['postgres18', 'mysql57', 'mysql9'] : [])],
  ({ engine, fresh }) => {
    const { schema: sql, statements, lock, connect } = engine.startsWith('postgres') ? POSTGRES : MYSQL;

    test('changes nothing that a driver reports', async () => {
      const [on, off] = [await seed(fresh, sql), await seed(fresh, sql, { reset: false })];
      const [tracked, plain] = [await connect(on.database.user), await connect(off.database.user)];
      for (const text of fc.sample(fc.constantFrom(...statements), { seed: 5, numRuns: LONG ? 5000 : 400 })) {
        expect(await tracked(text), text).toEqual(await plain(text));
      }
    });

    test("lets a writer pass another table's lock", async () => {
      const { database, run } = await seed(fresh, sql);
      const [holder, writer] = [await connect(database.user), await connect(database.user)];
      await holder(lock[0]);
      await writer(lock[1]);
      await writer('INSERT INTO apart VALUES (1)');
      expect(await run('SELECT n FROM apart')).toEqual([['1']]);
    });
  },
);
