// What hangs off a database in the server's shared state. A template copy leaves it behind, and it stops DROP DATABASE.
import type { Login } from '../../../base/database.ts';
import type { Task } from '../../../base/task.ts';
import { quoteName, quoteText } from '../../../sql/quoting/postgres.ts';
import { type Client, withClient } from '../connect.ts';

interface Slot {
  slot_name: string;
  plugin: string;
  two_phase?: boolean;
  failover?: boolean;
}

/** Plain JSON. */
export interface Attachments {
  comment: string | null;
  isTemplate: boolean;
  slots: Slot[];
  /** Rows of pg_subscription, as text. */
  subscriptions: string[];
}

const ATTACHMENTS = `
  SELECT json_build_object('comment', shobj_description(d.oid, 'pg_database'), 'isTemplate', datistemplate,
    'slots', ARRAY(
      SELECT to_json(s) FROM pg_replication_slots s WHERE datoid = d.oid AND to_json(s) ->> 'temporary' IS DISTINCT FROM 'true')
  ) AS found FROM pg_database d WHERE datname = $1`;

const oidOf = (name: string): string => `(SELECT oid FROM pg_database WHERE datname = ${quoteText(name)})`;
const FIRST_WITH_SUBSCRIPTIONS = 100000;

export async function readAttachments(client: Client, name: string, version: number): Promise<Attachments> {
  const [row] = (await client.query(ATTACHMENTS, [name])).rows;
  if (!row) throw new Error(`The database ${name} does not exist.`);
  const found = JSON.parse(row.found);
  const query = `SELECT to_json(s) AS row FROM pg_subscription s WHERE subdbid = ${oidOf(name)}`;
  const subscriptions = version >= FIRST_WITH_SUBSCRIPTIONS ? (await client.query(query)).rows : [];
  return { ...found, subscriptions: subscriptions.map((each) => each.row) };
}

/**
 * Statements that take a database's subscriptions away and give it the seeded ones. DROP and CREATE SUBSCRIPTION would
 * act on the other server, and the seeded database knows its subscriptions by number.
 */
export function moveSubscriptions(from: string, to: string, subscriptions: string[], version: number): string[] {
  if (version < FIRST_WITH_SUBSCRIPTIONS) return [];
  const insertion = (row: string): string => `
    WITH added AS (
      INSERT INTO pg_subscription
      SELECT * FROM jsonb_populate_record(NULL::pg_subscription, ${quoteText(row)} || jsonb_build_object('subdbid', ${oidOf(to)}))
      RETURNING oid, subowner)
    INSERT INTO pg_shdepend SELECT 0, 'pg_subscription'::regclass, oid, 0, 'pg_authid'::regclass, subowner, 'o'
    FROM added WHERE subowner >= 16384`;
  return [
    `WITH gone AS (DELETE FROM pg_subscription WHERE subdbid = ${oidOf(from)} RETURNING oid)
     DELETE FROM pg_shdepend WHERE classid = 'pg_subscription'::regclass AND objid IN (SELECT oid FROM gone)`,
    ...subscriptions.map(insertion),
  ];
}

/** A transaction that was prepared for a two-phase commit can be ended only from its own database. */
export async function rollBackPrepared(client: Client, login: Login, task: Task): Promise<void> {
  const { rows } = await client.query('SELECT gid FROM pg_prepared_xacts WHERE database = $1', [login.database]);
  if (rows.length === 0) return;
  await client.query(`ALTER DATABASE ${quoteName(login.database)} ALLOW_CONNECTIONS true`);
  await withClient(login, task.signal, async (inside) => {
    for (const { gid } of rows) await inside.query(`ROLLBACK PREPARED ${quoteText(gid)}`);
  });
}

/** For a database that nobody is connected to. */
export async function dropSlots(client: Client, name: string): Promise<void> {
  await client.query('SELECT pg_drop_replication_slot(slot_name) FROM pg_replication_slots WHERE database = $1', [
    name,
  ]);
}

/** Each slot starts at the present, with none of the changes that the seeded one may have held. */
export async function createSlots(login: Login, slots: Slot[], task: Task): Promise<void> {
  if (slots.length === 0) return;
  await withClient(login, task.signal, async (client) => {
    await client.query('SET ROLE NONE; SET statement_timeout = 0');
    for (const { slot_name, plugin, two_phase, failover } of slots) {
      const flags = [false, two_phase, failover].slice(0, failover ? 3 : two_phase ? 2 : 0);
      await client.query(
        `SELECT pg_create_logical_replication_slot(${[quoteText(slot_name), quoteText(plugin), ...flags]})`,
      );
    }
  });
}
