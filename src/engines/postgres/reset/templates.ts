import { setTimeout as sleep } from 'node:timers/promises';
import { quoteName } from '../../../sql/quoting/postgres.ts';
import type { Client } from '../connect.ts';
import { dropSlots } from './attachments.ts';

const FIRST_WITH_STRATEGY = 150000;

/** The statements that give database $2 what CREATE DATABASE leaves behind in its template $1. */
export const PROPERTIES = `
  SELECT statement FROM pg_database d, LATERAL (
    SELECT 1, format('ALTER DATABASE %I OWNER TO %I', $2::text, pg_get_userbyid(datdba))
    UNION ALL SELECT 2, format('ALTER DATABASE %I CONNECTION LIMIT %s', $2, datconnlimit)
    UNION ALL SELECT 3, format('SECURITY LABEL FOR %I ON DATABASE %I IS %L', provider, $2, label)
      FROM pg_shseclabel WHERE classoid = 'pg_database'::regclass AND objoid = d.oid
    UNION ALL SELECT 4, format('REVOKE ALL ON DATABASE %I FROM PUBLIC, %I', $2, pg_get_userbyid(datdba))
      WHERE datacl IS NOT NULL
    UNION ALL SELECT 5, format('GRANT %s ON DATABASE %I TO %s %s', privilege_type, $2,
        CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
        CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
      FROM aclexplode(datacl)
  ) AS steps (position, statement)
  WHERE datname = $1 ORDER BY position`;

// ALTER DATABASE SET would need each setting's own quoting rules; the catalog's rows are already right.
const COPY_SETTINGS = `
  INSERT INTO pg_db_role_setting (setdatabase, setrole, setconfig)
  SELECT target.oid, setrole, setconfig
  FROM pg_db_role_setting JOIN pg_database source ON source.oid = setdatabase, pg_database target
  WHERE source.datname = $1 AND target.datname = $2`;

export async function serverVersion(client: Client): Promise<number> {
  return Number((await client.query('SHOW server_version_num')).rows[0].server_version_num);
}

export async function databaseExists(client: Client, name: string): Promise<boolean> {
  return (await client.query('SELECT FROM pg_database WHERE datname = $1', [name])).rowCount === 1;
}

const DISCONNECT = 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ANY ($1)';
const STRAGGLER_MS = 40;

/** A connection from outside the databases that are copied and dropped, and the means to open another. */
export interface Outside {
  client: Client;
  version: number;
  again<T>(use: (client: Client) => Promise<T>): Promise<T>;
}

/**
 * Runs a statement that needs some databases to itself. It locks new connections out and then waits for the others, so those
 * of pools and background workers that got in first are ended from a second connection.
 */
export async function alone({ client, again }: Outside, names: string[], statement: string): Promise<void> {
  // The server waits for stragglers too, but in steps of 100 ms.
  for (let tries = 0; tries < 25 && (await client.query(DISCONNECT, [names])).rowCount; tries++) await sleep(2);
  const ended = new AbortController();
  const pause = (): Promise<void> => sleep(STRAGGLER_MS, undefined, { signal: ended.signal });
  const { processID } = client as unknown as { processID: number };
  async function evict(second: Client): Promise<void> {
    // Once the statement's transaction has ended, whoever is connected may stay.
    const busy = "EXISTS (SELECT FROM pg_locks WHERE pid = $2 AND classid = 'pg_database'::regclass AND granted)";
    for (; !ended.signal.aborted; await pause()) await second.query(`${DISCONNECT} AND ${busy}`, [names, processID]);
  }
  const evicting = pause()
    .then(() => again(evict))
    .catch(() => {});
  try {
    await client.query(statement);
  } finally {
    ended.abort();
    await evicting;
  }
}

/** Copies a database with its owner, grants, settings, connection limit and security labels. */
export async function copyDatabase(
  outside: Outside,
  source: string,
  target: string,
  { inUse = false } = {},
): Promise<void> {
  const { client, version } = outside;
  // The default strategy would write the whole database to the log as well, and so into the cached data.
  const strategy = version >= FIRST_WITH_STRATEGY ? 'STRATEGY FILE_COPY' : '';
  const creation = `CREATE DATABASE ${quoteName(target)} TEMPLATE ${quoteName(source)} ${strategy}`;
  await (inUse ? alone(outside, [source], creation) : client.query(creation));
  try {
    const { rows } = await client.query(PROPERTIES, [source, target]);
    await client.query(rows.map((row) => row.statement).join(';'));
    await client.query(COPY_SETTINGS, [source, target]);
  } catch (error) {
    await dropDatabase(outside, target);
    throw error;
  }
}

/** Drops one of dbrig's own databases, if it exists. */
export async function dropDatabase({ client }: Outside, name: string): Promise<void> {
  if (!(await databaseExists(client, name))) return;
  await client.query(`ALTER DATABASE ${quoteName(name)} ALLOW_CONNECTIONS false IS_TEMPLATE false`);
  await client.query(DISCONNECT, [[name]]);
  await dropSlots(client, name);
  await client.query(`DROP DATABASE ${quoteName(name)}`);
}
