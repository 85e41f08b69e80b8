import { expect, onTestFinished } from 'vitest';
import * as mysql from '../../src/engines/mysql/connect.ts';
import * as mysqlReset from '../../src/engines/mysql/reset/index.ts';
import * as postgres from '../../src/engines/postgres/connect.ts';
import * as postgresReset from '../../src/engines/postgres/reset/index.ts';
import * as mysqlQuoting from '../../src/sql/quoting/mysql.ts';
import * as postgresQuoting from '../../src/sql/quoting/postgres.ts';
import { quietTask } from '../support/servers.ts';

const signal = () => new AbortController().signal;

const POSTGRES = {
  ...postgresReset,
  async connect(login) {
    const client = await postgres.connect(login, signal());
    const run = async (text) => [await client.query({ text, rowMode: 'array' })].flat().at(-1).rows;
    return Object.assign(run, { end: () => client.end() });
  },
  async state(run, _schemas, brief) {
    const relations = await run(`
      SELECT format('%I.%I', nspname, relname), relkind, relispopulated
      FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
      WHERE relkind IN ('r', 'm', 'S') AND nspname !~ '^(pg_|information_schema$|dbrig$)'`);
    const content = brief ? 'sum(hashtextextended(t::text, 0))' : 'array_agg(t::text ORDER BY t::text)';
    const queries = relations.map(([name, kind, populated]) => {
      const label = postgresQuoting.quoteText(name);
      if (kind === 'S') return `SELECT ${label}, concat(last_value, ' ', is_called) FROM ${name}`;
      return populated === 't' ? `SELECT ${label}, ${content}::text FROM ONLY ${name} t` : `SELECT ${label}, 'no data'`;
    });
    return Object.fromEntries(await run(queries.join(' UNION ALL ')));
  },
};

const MYSQL = {
  ...mysqlReset,
  async connect(login) {
    const client = await mysql.connect(login, signal(), { multipleStatements: true, rowsAsArray: true });
    const run = async (text) => {
      const [rows] = await client.query(text);
      const asText = (value) =>
        value === null ? null : typeof value === 'object' ? JSON.stringify(value) : `${value}`;
      return Array.isArray(rows) ? rows.filter(Array.isArray).map((row) => row.map(asText)) : [];
    };
    return Object.assign(run, { end: () => client.end().catch(() => {}) });
  },
  async state(run, schemas, brief) {
    const state = {};
    for (const schema of ['', ...schemas.map((name) => `${mysqlQuoting.quoteName(name)}.`)]) {
      for (const [table, type] of await run(`SHOW FULL TABLES ${schema && `FROM ${schema.slice(0, -1)}`}`)) {
        if (type === 'VIEW') continue;
        const name = schema + mysqlQuoting.quoteName(table);
        const [[, definition]] = await run(`SHOW CREATE TABLE ${name}`);
        const rows = brief ? (await run(`CHECKSUM TABLE ${name}`))[0][1] : (await run(`SELECT * FROM ${name}`)).sort();
        state[name] = { rows, counter: /AUTO_INCREMENT=(\d+)/.exec(definition)?.[1] };
      }
    }
    return state;
  },
};

/** Handles for a database whose fixtures have run. Its connections end with the test. */
export function inspectable(database) {
  const driver = database.spec.engine === 'postgres' ? POSTGRES : MYSQL;
  const main = database.user.database;
  const task = quietTask();
  const open = async (name = main, login = database.user) => {
    const run = await driver.connect({ ...login, database: name });
    onTestFinished(run.end);
    return run;
  };
  return {
    database,
    task,
    main,
    open,
    /** Every row and counter, or with `brief` a checksum of each table's rows. */
    async state(name = main, brief = false) {
      const run = await driver.connect({ ...database.admin, database: name });
      return driver.state(run, name === main ? database.spec.schemas : [], brief).finally(run.end);
    },
    record: () => driver.baseline.record(database, task),
    restore: (name = main) => driver.baseline.restore(database, name, task),
    clone: (name) => driver.copies.clone(database, name, task),
  };
}

/** A new database that `sql` has seeded, with `reset: true` unless `spec` says otherwise. */
export async function seed(fresh, sql, spec = {}) {
  const rig = inspectable(await fresh({ reset: true, ...spec }));
  const setUp = await rig.open();
  await setUp(sql.replaceAll('$main', rig.main));
  await setUp.end();
  const seeded = await rig.state();
  await rig.record();
  const run = await rig.open();
  return {
    ...rig,
    seeded,
    run,
    /** Checks that each script changes something, and that a reset undoes it. */
    async expectUndone(...scripts) {
      for (const script of scripts) {
        await run(script);
        expect(await rig.state(), `${script} changes something`).not.toEqual(seeded);
        await run('CALL dbrig_reset()');
        expect(await rig.state(), `after ${script}`).toEqual(seeded);
      }
    },
    /** Checks that `dbrig_reset()` refuses after the script, and works again after a restore. */
    async expectRefused(script, message = /the schema changed.*`dbrig reset`/) {
      const before = await rig.open();
      await before('CALL dbrig_reset()');
      await before(script);
      await expect(before('CALL dbrig_reset()'), script).rejects.toThrow(message);
      await expect(before('CALL dbrig_reset()'), `${script}, again`).rejects.toThrow(message);
      await rig.restore();
      expect(await rig.state(), script).toEqual(seeded);
    },
  };
}
