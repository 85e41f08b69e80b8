// CALL dbrig_reset() against the usual ways back to the seeded state, and what its tracking costs a write.
// Usage: node bench/reset.js [postgres|mariadb|mysql]...
import mysql from 'mysql2/promise';
import pg from 'pg';
import { compare, imageOf, newFolder, printTable, ROUNDS, ratio, rig, time } from './measure.js';

const SIZES = [
  { tables: 100, rows: 100 },
  { tables: 1000, rows: 100 },
  { tables: 100, rows: 1000 },
];
const TARGET = 0.15;
const STATEMENTS = 500;

const upTo = (length) => Array.from({ length }, (_, index) => index + 1);

const POSTGRES = {
  image: 'postgres:15',
  key: 'serial PRIMARY KEY',
  rival: 'Drop and template clone',
  async connect(login) {
    const client = new pg.Client(login);
    await client.connect();
    return { run: async (sql) => [await client.query(sql)].flat().at(-1).rows, end: () => client.end() };
  },
  /** What Testcontainers' snapshot() and restoreSnapshot() run. */
  async prepareRival({ run }) {
    await run('CREATE DATABASE snapshot TEMPLATE plain');
    return async () => {
      await run('DROP DATABASE plain WITH (FORCE)');
      await run('CREATE DATABASE plain TEMPLATE snapshot');
    };
  },
};

const MARIADB = {
  image: 'mariadb:10.11',
  key: 'int AUTO_INCREMENT PRIMARY KEY',
  rival: 'Truncate and reload',
  async connect(login) {
    const client = await mysql.createConnection({ ...login, multipleStatements: true, allowPublicKeyRetrieval: true });
    return { run: async (sql) => (await client.query(sql))[0], end: () => client.end() };
  },
  /** The rows are already in the server, and all goes in one round trip. */
  async prepareRival({ run }, tables) {
    await run('CREATE TABLE plain.seeded AS SELECT * FROM plain.t1');
    const reload = upTo(tables).map((n) => `TRUNCATE plain.t${n}; INSERT INTO plain.t${n} SELECT * FROM plain.seeded`);
    return () => run(reload.join(';'));
  },
};

const ENGINES = { postgres: POSTGRES, mariadb: MARIADB, mysql: { ...MARIADB, image: 'mysql:8.4' } };

function seedStatements({ key }, { tables, rows }) {
  const values = upTo(rows).map((n) => `('row ${n}', ${n})`);
  return upTo(tables).map(
    (n) => `CREATE TABLE t${n} (id ${key}, name varchar(40) NOT NULL, amount int);
      INSERT INTO t${n} (name, amount) ${n === 1 ? `VALUES ${values}` : 'SELECT name, amount FROM t1 ORDER BY id'};`,
  );
}

/** The insert moves a counter too, which is the dearest thing to undo. */
const THREE_CHANGES = `INSERT INTO t1 (name) VALUES ('new'); UPDATE t2 SET amount = 0 WHERE id = 7;
  DELETE FROM t3 WHERE id = 9`;
const TOTAL = 'SELECT (SELECT count(*) FROM t1) + (SELECT sum(amount) FROM t2) + 2 * (SELECT count(*) FROM t3) AS n';

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Starts a server with the database `test`, which is tracked, and its twin `plain`, which is not. */
async function withTwins(engine, size, use) {
  const statements = seedStatements(engine, size);
  const dbrig = rig({ cwd: newFolder({ 'seed.sql': statements.join('\n') }) });
  const flags = ['--databases', imageOf(engine.image), '--migrations', 'seed.sql', '--reset', '--cache-state', 'false'];
  const [{ host, port, username, password }] = Object.values(
    JSON.parse((await dbrig('up', '--json', ...flags)).stdout),
  );
  async function on(database, work) {
    const client = await engine.connect({ host, port, user: username, password, database });
    return work(client).finally(client.end);
  }
  try {
    await on('test', async (tracked) => {
      await tracked.run('CREATE DATABASE plain');
      await on('plain', async ({ run }) => {
        for (const statement of statements) await run(statement);
      });
      await use(tracked, (work) => on('plain', work));
    });
  } finally {
    await dbrig('down');
  }
}

async function measureResets(engine, size, tracked, onPlain) {
  const rival = await engine.prepareRival(tracked, size.tables);
  const [seeded] = await tracked.run(TOTAL);
  async function reset() {
    await tracked.run(THREE_CHANGES);
    const milliseconds = await timed(() => tracked.run('CALL dbrig_reset()'));
    if ((await tracked.run(TOTAL))[0].n !== seeded.n) throw new Error('dbrig_reset() left a change behind.');
    return milliseconds;
  }
  const first = await reset();
  const contenders = { reset, rival: () => onPlain(({ run }) => run(THREE_CHANGES)).then(() => timed(rival)) };
  const took = await compare(contenders, size.tables > 100 ? ROUNDS : ROUNDS * 3);
  return [engine.rival, time(took.rival), time(took.reset), ratio(took.reset, took.rival), time(first)];
}

async function measureWrites(tracked, plain) {
  const workloads = {
    [`${STATEMENTS} inserts of a row`]: upTo(STATEMENTS).map((n) => `INSERT INTO t4 (name) VALUES ('new ${n}')`),
    [`${STATEMENTS} updates of a row`]: upTo(STATEMENTS).map(
      (n) => `UPDATE t5 SET amount = amount + 1 WHERE id = ${(n % 100) + 1}`,
    ),
    'One insert of 10,000 rows': ['INSERT INTO t6 (name) SELECT a.name FROM t7 a, t8 b'],
  };
  const rows = [];
  for (const [title, statements] of Object.entries(workloads)) {
    const on = (client) => () =>
      timed(async () => {
        for (const statement of statements) await client.run(statement);
      });
    const took = await compare({ plain: on(plain), tracked: on(tracked) });
    rows.push([title, time(took.plain), time(took.tracked), ratio(took.tracked, took.plain)]);
  }
  return rows;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : ['postgres', 'mariadb'];
const unknown = names.find((name) => !Object.hasOwn(ENGINES, name));
if (unknown) throw new Error(`"${unknown}" is none of ${Object.keys(ENGINES).join(', ')}.`);

const [resets, writes] = [[], []];
for (const engine of names.map((name) => ENGINES[name])) {
  for (const size of SIZES) {
    await withTwins(engine, size, async (tracked, onPlain) => {
      resets.push([engine.image, size.tables, size.rows, ...(await measureResets(engine, size, tracked, onPlain))]);
      if (size !== SIZES[0]) return;
      for (const row of await onPlain((plain) => measureWrites(tracked, plain))) writes.push([engine.image, ...row]);
    });
  }
}
printTable(
  `A reset after writes to 3 tables (target at 100 tables of 100 rows: ${TARGET})`,
  ['Server', 'Tables', 'Rows in each', 'Usual method', 'Its time', '`CALL dbrig_reset()`', 'Ratio', 'First call'],
  resets,
);
printTable('What tracking costs a write', ['Server', 'Write', '`reset` off', '`reset` on', 'Ratio'], writes);
