import type { Database, Login } from '../../base/database.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import type { Administration } from '../capabilities.ts';
import { isRefusal, withSession } from './connect.ts';
import { quoteName, quoteText } from './cql.ts';
import { ADMINISTRATOR } from './launch.ts';
import { listens } from './port.ts';

export const createKeyspace = (name: string): string =>
  `CREATE KEYSPACE ${quoteName(name)} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`;

const firstLogin = ({ admin }: Database): Login => ({ ...admin, password: admin.password && ADMINISTRATOR });

async function datacenterAt(login: Login, signal: AbortSignal): Promise<string> {
  const { rows } = await withSession(login, signal, (session) => session.run('SELECT data_center FROM system.local'));
  return rows[0]?.data_center;
}

export const administration: Administration = {
  async probe(login, signal) {
    await listens(login, signal);
    // With a password, a refusal may only mean that the server has yet to make its first role.
    await datacenterAt(login, signal).catch((cause) => {
      if (login.password || !isRefusal(cause)) throw cause;
      throw new Failure(`The server wants a login: ${messageOf(cause)}`, { hint: 'Set "password".', cause });
    });
  },

  firstLogin,

  setUp: (database, _bootPassword, { signal }) =>
    withSession(firstLogin(database), signal, async ({ run }) => {
      const { username, password } = database.user;
      await run(createKeyspace(database.spec.database));
      if (!password) return;
      if (username !== ADMINISTRATOR) {
        await run(
          `CREATE ROLE ${quoteName(username)} WITH PASSWORD = ${quoteText(password)} AND SUPERUSER = true AND LOGIN = true`,
        );
      }
      if (password !== ADMINISTRATOR) await run(`ALTER ROLE ${ADMINISTRATOR} WITH PASSWORD = ${quoteText(password)}`);
    }),

  facts: async ({ user }, { signal }) => ({ datacenter: await datacenterAt(user, signal) }),
};
