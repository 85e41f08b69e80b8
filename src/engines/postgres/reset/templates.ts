import { quoteName } from '../../../sql/quoting/postgres.ts';
import type { Client } from '../connect.ts';

const FIRST_WITH_STRATEGY = 150000;

/** The statements that give database $2 what CREATE DATABASE leaves behind in its template $1. */
const PROPERTIES = `
  SELECT statement FROM pg_database d, LATERAL (
    SELECT 1, format('ALTER DATABASE %I OWNER TO %I', $2::text, pg_get_userbyid(datdba))
    UNION ALL SELECT 2, format('ALTER DATABASE %I CONNECTION LIMIT %s', $2, datconnlimit)
    UNION ALL SELECT 3, format('COMMENT ON DATABASE %I IS %L', $2, shobj_description(d.oid, 'pg_database'))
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

export async function disconnectClients(client: Client, name: string): Promise<void> {
  const signal = 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1';
  // The server waits for stragglers too, but in steps of 100 ms.
  for (let tries = 0; tries < 50 && (await client.query(signal, [name])).rowCount; tries++) {
    await client.query('SELECT pg_sleep(0.002)');
  }
}

/** Copies a database with its owner, grants, settings, connection limit and comment. */
export async function copyDatabase(client: Client, source: string, target: string): Promise<void> {
  // The default strategy would write the whole database to the log as well, and so into the cached data.
  const strategy = (await serverVersion(client)) >= FIRST_WITH_STRATEGY ? 'STRATEGY FILE_COPY' : '';
  await client.query(`CREATE DATABASE ${quoteName(target)} TEMPLATE ${quoteName(source)} ${strategy}`);
  try {
    const { rows } = await client.query(PROPERTIES, [source, target]);
    await client.query(rows.map((row) => row.statement).join(';'));
    await client.query(COPY_SETTINGS, [source, target]);
  } catch (error) {
    await dropDatabase(client, target);
    throw error;
  }
}

/** Drops a database if it exists, even while pools keep reconnecting to it. */
export async function dropDatabase(client: Client, name: string): Promise<void> {
  if (!(await databaseExists(client, name))) return;
  await client.query(`ALTER DATABASE ${quoteName(name)} ALLOW_CONNECTIONS false IS_TEMPLATE false`);
  try {
    await disconnectClients(client, name);
    await client.query(`DROP DATABASE ${quoteName(name)}`);
  } catch (error) {
    await client.query(`ALTER DATABASE ${quoteName(name)} ALLOW_CONNECTIONS true`);
    throw error;
  }
}
