import type { Database, Login } from '../../base/database.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import { literal, quoteName } from '../../sql/quoting/mysql.ts';
import { probeBy } from '../accounts.ts';
import type { Administration } from '../capabilities.ts';
import { capturing } from './capture/index.ts';
import { withClient } from './connect.ts';
import { account, PLAIN_MODE, renewalStatements } from './renewal.ts';

const REFUSALS = ['ER_ACCESS_DENIED_ERROR', 'ER_DBACCESS_DENIED_ERROR', 'ER_BAD_DB_ERROR', 'ER_HOST_NOT_PRIVILEGED'];

function firstLogin({ admin }: Database, bootPassword: string): Login {
  return { ...admin, database: '', password: bootPassword };
}

function grants(spec: DatabaseSpec, databases: string[]): string[] {
  const user = account(spec.username);
  if (spec.superuser) return [`GRANT ALL ON *.* TO ${user} WITH GRANT OPTION`];
  // In a grant, a database's name is a pattern.
  return databases.map((name) => `GRANT ALL ON ${quoteName(name.replaceAll('_', '\\_'))}.* TO ${user}`);
}

export const administration: Administration = {
  firstLogin,
  capturing,
  probe: probeBy((login, signal) => withClient(login, signal, (client) => client.query('SELECT 1')), REFUSALS),

  async setUp(database, bootPassword, { signal }) {
    const { spec, user } = database;
    const databases = [spec.database, ...spec.schemas];
    const statements = [
      PLAIN_MODE,
      ...databases.map((name) => `CREATE DATABASE IF NOT EXISTS ${quoteName(name)}`),
      `CREATE USER IF NOT EXISTS ${account(spec.username)} IDENTIFIED BY ${literal(user.password)}`,
      ...grants(spec, databases),
      ...renewalStatements(spec.username, user.password),
    ];
    await withClient(firstLogin(database, bootPassword), signal, async (client) => {
      for (const statement of statements) await client.query(statement);
    });
  },
};
