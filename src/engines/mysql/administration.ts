import type { Database, Login } from '../../base/database.ts';
import { literal, quoteName } from '../../sql/quoting/mysql.ts';
import { probeBy } from '../accounts.ts';
import type { Administration } from '../capabilities.ts';
import { capturing } from './capture/index.ts';
import { withClient } from './connect.ts';
import { account, grants, PLAIN_MODE, renewalStatements } from './renewal.ts';

const REFUSALS = ['ER_ACCESS_DENIED_ERROR', 'ER_DBACCESS_DENIED_ERROR', 'ER_BAD_DB_ERROR', 'ER_HOST_NOT_PRIVILEGED'];

function firstLogin({ admin }: Database, bootPassword: string): Login {
  return { ...admin, database: '', password: bootPassword };
}

export const administration: Administration = {
  firstLogin,
  capturing,
  probe: probeBy((login, signal) => withClient(login, signal, (client) => client.query('SELECT 1')), REFUSALS),

  async setUp(database, bootPassword, { signal }) {
    const { spec, user } = database;
    const databases = [spec.database, ...spec.schemas, ...(spec.extraDatabases ?? [])];
    const statements = [
      PLAIN_MODE,
      ...databases.map((name) => `CREATE DATABASE IF NOT EXISTS ${quoteName(name)}`),
      `CREATE USER IF NOT EXISTS ${account(spec.username)} IDENTIFIED BY ${literal(user.password)}`,
      ...grants(spec),
      ...renewalStatements(spec, user.password),
    ];
    await withClient(firstLogin(database, bootPassword), signal, async (client) => {
      for (const statement of statements) await client.query(statement);
    });
  },
};
