import { randomBytes } from 'node:crypto';
import type { Database } from '../../../base/database.ts';
import { Failure, messageOf, UsageError } from '../../../base/errors.ts';
import type { Task } from '../../../base/task.ts';
import { quoteName, quoteText } from '../../../sql/quoting/postgres.ts';
import { baselineName, keepingBaseline, nameTaken, noBaseline, tagOf } from '../../baseline.ts';
import type { Baseline, Copies } from '../../capabilities.ts';
import { type Client, withClient } from '../connect.ts';
import { type Attachments, createSlots, moveSubscriptions, readAttachments, rollBackPrepared } from './attachments.ts';
import { installReset } from './install.ts';
import { alone, copyDatabase, databaseExists, dropDatabase, type Outside, serverVersion } from './templates.ts';

const MAX_NAME_BYTES = 63;
/** The seeded database's comment is this and then its attachments. */
const NOTES = 'The seeded state, kept by dbrig: ';

/** A database cannot be copied or dropped from a connection to it. */
export function fromOutside<T>({ admin }: Database, task: Task, use: (outside: Outside) => Promise<T>): Promise<T> {
  const login = { ...admin, database: admin.database === 'postgres' ? 'template1' : 'postgres' };
  const again = <R>(work: (client: Client) => Promise<R>): Promise<R> => withClient(login, task.signal, work);
  return again(async (client) => {
    await client.query('SET statement_timeout = 0; SET lock_timeout = 0; SET default_transaction_read_only = off');
    return use({ client, again, version: await serverVersion(client) });
  });
}

/** Makes `name` in the seeded state, and returns what it still lacks. */
async function copyBaseline(outside: Outside, { admin }: Database, name: string): Promise<Attachments> {
  const source = baselineName(admin.database);
  const query = "SELECT shobj_description(oid, 'pg_database') AS notes FROM pg_database WHERE datname = $1";
  const [kept] = (await outside.client.query(query, [source])).rows;
  if (!kept?.notes?.startsWith(NOTES)) throw noBaseline(admin.database);
  const attachments: Attachments = JSON.parse(kept.notes.slice(NOTES.length));
  const { comment, isTemplate } = attachments;
  try {
    await copyDatabase(outside, source, name);
    await outside.client.query(`ALTER DATABASE ${quoteName(name)} IS_TEMPLATE ${isTemplate};
      COMMENT ON DATABASE ${quoteName(name)} IS ${comment === null ? 'NULL' : quoteText(comment)}`);
  } catch (cause) {
    throw new Failure(`Could not copy the seeded state of ${admin.database}: ${messageOf(cause)}`, { cause });
  }
  return attachments;
}

/** Lends the name of a copy of the seeded state, which itself takes no connections. */
export async function withSeededCopy<T>(database: Database, task: Task, use: (name: string) => Promise<T>): Promise<T> {
  const name = `dbrig_seeded_${randomBytes(6).toString('hex')}`;
  try {
    await fromOutside(database, task, (outside) => copyBaseline(outside, database, name));
    return await use(name);
  } finally {
    const cleanUp = { ...task, signal: AbortSignal.timeout(10_000) };
    await fromOutside(database, cleanUp, (outside) => dropDatabase(outside, name));
  }
}

async function record(outside: Outside, name: string): Promise<void> {
  const { client, version } = outside;
  const [prepared] = (await client.query('SELECT gid FROM pg_prepared_xacts WHERE database = $1', [name])).rows;
  if (prepared)
    throw new Failure(`a script left the prepared transaction ${prepared.gid} open, which no copy can hold.`);
  const attachments = await readAttachments(client, name, version);
  await copyDatabase(outside, name, baselineName(name), { inUse: true });
  // One connection to a template, a background worker's included, would stop every copy.
  const kept = quoteName(baselineName(name));
  await client.query(`ALTER DATABASE ${kept} ALLOW_CONNECTIONS false;
    COMMENT ON DATABASE ${kept} IS ${quoteText(NOTES + JSON.stringify(attachments))}`);
  await client.query('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [baselineName(name)]);
}

/** The two databases change names in one transaction, so whatever happens, one of them is there whole. */
async function restore(outside: Outside, database: Database, name: string, task: Task): Promise<void> {
  const { client, version } = outside;
  const login = { ...database.admin, database: name };
  const [next, old] = [`dbrig_next_${tagOf(name)}`, `dbrig_old_${tagOf(name)}`];
  await client.query('SELECT pg_advisory_lock(hashtext($1))', [name]);
  // A reset that was killed may have left these.
  for (const leftover of [next, old]) await dropDatabase(outside, leftover);
  const attachments = await copyBaseline(outside, database, next);
  const { slots, subscriptions } = name === database.admin.database ? attachments : { slots: [], subscriptions: [] };
  const rename = (from: string, to: string): string => `ALTER DATABASE ${quoteName(from)} RENAME TO ${quoteName(to)}`;
  try {
    await rollBackPrepared(client, login, task);
    const swap = [
      ...((await databaseExists(client, name)) ? [rename(name, old)] : []),
      ...moveSubscriptions(old, next, subscriptions, version),
      rename(next, name),
    ];
    // A background worker may have connected to the new one too.
    await alone(outside, [name, next], swap.join(';'));
  } catch (cause) {
    task.signal.throwIfAborted();
    await dropDatabase(outside, next);
    throw new Failure(`Could not replace ${name}, which stays as it was: ${messageOf(cause)}`, { cause });
  }
  await dropDatabase(outside, old);
  await createSlots(login, slots, task);
}

export const baseline: Baseline = {
  record: (database, task) =>
    keepingBaseline(database, task, async () => {
      if (database.spec.reset) await withClient(database.admin, task.signal, installReset);
      await fromOutside(database, task, (outside) => record(outside, database.admin.database));
    }),

  restore: (database, name, task) => fromOutside(database, task, (outside) => restore(outside, database, name, task)),
};

export const copies: Copies = {
  clone: (database, name, task) =>
    fromOutside(database, task, async (outside) => {
      if (name === '' || Buffer.byteLength(name) > MAX_NAME_BYTES) {
        throw new UsageError(`"${name}" cannot name a copy: PostgreSQL takes names of 1 to ${MAX_NAME_BYTES} bytes.`);
      }
      if (await databaseExists(outside.client, name)) throw nameTaken(name);
      const { slots, subscriptions } = await copyBaseline(outside, database, name);
      const lacking = [
        ...slots.map((slot) => `the slot ${slot.slot_name}`),
        ...subscriptions.map((row) => `the subscription ${JSON.parse(row).subname}`),
      ];
      if (lacking.length > 0)
        task.reporter.warn(`${name} lacks ${lacking.join(' and ')}, which only one database can have.`);
    }),
};
