import { randomUUID } from 'node:crypto';
import type { Database } from '../../../base/database.ts';
import { Failure, messageOf, UsageError } from '../../../base/errors.ts';
import type { Task } from '../../../base/task.ts';
import { quoteName } from '../../../sql/quoting/postgres.ts';
import { baselineName, keepingBaseline, nameTaken, noBaseline, tagOf } from '../../baseline.ts';
import type { Baseline, Copies } from '../../capabilities.ts';
import { type Client, withClient } from '../connect.ts';
import { installReset } from './install.ts';
import { copyDatabase, databaseExists, disconnectClients, dropDatabase } from './templates.ts';

const MAX_NAME_BYTES = 63;

/** A database cannot be copied or dropped from a connection to it. */
function fromOutside<T>(database: Database, task: Task, use: (client: Client) => Promise<T>): Promise<T> {
  const outside = database.admin.database === 'postgres' ? 'template1' : 'postgres';
  return withClient({ ...database.admin, database: outside }, task.signal, async (client) => {
    await client.query('SET statement_timeout = 0; SET default_transaction_read_only = off');
    return use(client);
  });
}

async function copyBaseline(client: Client, database: Database, name: string): Promise<void> {
  const source = baselineName(database.admin.database);
  if (!(await databaseExists(client, source))) throw noBaseline(database.admin.database);
  try {
    await copyDatabase(client, source, name);
  } catch (cause) {
    throw new Failure(`Could not copy the seeded state of ${database.admin.database}: ${messageOf(cause)}`, { cause });
  }
}

export const baseline: Baseline = {
  record: (database, task) =>
    keepingBaseline(database, task, async () => {
      const name = database.admin.database;
      if (database.spec.reset) await withClient(database.admin, task.signal, installReset);
      await fromOutside(database, task, async (client) => {
        await disconnectClients(client, name);
        await copyDatabase(client, name, baselineName(name));
        // One connection to a template, a background worker's included, would stop every copy.
        await client.query(`ALTER DATABASE ${quoteName(baselineName(name))} ALLOW_CONNECTIONS false`);
      });
    }),

  restore: (database, name, task) =>
    fromOutside(database, task, async (client) => {
      await client.query('SELECT pg_advisory_lock(hashtext($1))', [name]);
      // The old database goes only once its replacement is whole.
      const next = `dbrig_next_${tagOf(randomUUID())}`;
      await copyBaseline(client, database, next);
      try {
        await dropDatabase(client, name);
        await client.query(`ALTER DATABASE ${quoteName(next)} RENAME TO ${quoteName(name)}`);
      } catch (cause) {
        await dropDatabase(client, next);
        throw new Failure(`Could not replace ${name}: ${messageOf(cause)}`, { cause });
      }
    }),
};

export const copies: Copies = {
  clone: (database, name, task) =>
    fromOutside(database, task, async (client) => {
      if (name === '' || Buffer.byteLength(name) > MAX_NAME_BYTES) {
        throw new UsageError(`"${name}" cannot name a copy: PostgreSQL takes names of 1 to ${MAX_NAME_BYTES} bytes.`);
      }
      if (await databaseExists(client, name)) throw nameTaken(name);
      await copyBaseline(client, database, name);
    }),
};
