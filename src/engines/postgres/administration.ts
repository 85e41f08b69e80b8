import type { Database, Login } from '../../base/database.ts';
import { quoteName } from '../../sql/quoting/postgres.ts';
import { probeBy } from '../accounts.ts';
import type { Administration } from '../capabilities.ts';
import { capturing } from './capturing.ts';
import { type Client, withClient } from './connect.ts';
import { QUIETLY, renewalSql } from './renewal.ts';

const REFUSALS = ['28P01', '28000', '3D000'];

function firstLogin({ admin }: Database, bootPassword: string): Login {
  return { ...admin, database: 'postgres', password: bootPassword };
}

async function exists(client: Client, query: string, name: string): Promise<boolean> {
  return (await client.query(query, [name])).rowCount === 1;
}

async function createAccountAndDatabase(client: Client, { spec, user, admin }: Database): Promise<void> {
  const role = quoteName(spec.username);
  const known = await exists(client, 'SELECT FROM pg_roles WHERE rolname = $1', spec.username);
  const rights = spec.superuser ? 'SUPERUSER CREATEDB CREATEROLE REPLICATION' : 'NOSUPERUSER';
  await client.query(`${QUIETLY} ${known ? 'ALTER' : 'CREATE'} ROLE ${role} LOGIN ${rights}`);
  await client.query(renewalSql([admin.username, spec.username], user.password, admin.password));
  for (const name of [spec.database, ...(spec.extraDatabases ?? [])]) {
    if (!(await exists(client, 'SELECT FROM pg_database WHERE datname = $1', name))) {
      await client.query(`CREATE DATABASE ${quoteName(name)} OWNER ${role}`);
    } else if (spec.username !== admin.username) {
      await client.query(`ALTER DATABASE ${quoteName(name)} OWNER TO ${role}`);
    }
  }
}

export const administration: Administration = {
  firstLogin,
  capturing,
  probe: probeBy((login, signal) => withClient(login, signal, (client) => client.query('SELECT 1')), REFUSALS),

  async setUp(database, bootPassword, { signal }) {
    const { spec, admin } = database;
    await withClient(firstLogin(database, bootPassword), signal, (client) =>
      createAccountAndDatabase(client, database),
    );
    if (spec.schemas.length === 0) return;
    const owner = quoteName(spec.username);
    const statements = spec.schemas.map(
      (name) => `CREATE SCHEMA IF NOT EXISTS ${quoteName(name)} AUTHORIZATION ${owner};`,
    );
    await withClient(admin, signal, (client) => client.query(statements.join('')));
  },
};
