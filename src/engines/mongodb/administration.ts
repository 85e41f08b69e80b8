import { setTimeout as sleep } from 'node:timers/promises';
import { type Db, type Document, MongoServerError } from 'mongodb';
import type { Database, Login } from '../../base/database.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import type { Administration } from '../capabilities.ts';
import { capturing } from './capturing.ts';
import { withDatabase } from './connect.ts';
import { MEMBER_ACCOUNT, memberKey, PORT, REPLICA_SET } from './launch.ts';

const PROBE_PATIENCE_MS = 1000;
const POLL_MS = 20;

/**
 * The key file gives the server an account from its first moment. So no temporary server or MongoDB shell has to
 * create one, and restored data can be given a new password without knowing the old.
 */
function memberLogin({ admin }: Database): Login {
  return {
    ...admin,
    database: 'admin',
    username: MEMBER_ACCOUNT,
    password: admin.password && memberKey(admin.password),
  };
}

async function isPrimary(db: Db): Promise<boolean> {
  return (await db.command({ isMaster: 1 })).ismaster === true;
}

async function becomePrimary(db: Db, signal: AbortSignal): Promise<void> {
  while (!(await isPrimary(db))) await sleep(POLL_MS, undefined, { signal });
}

async function withPassword(db: Db, command: Document, pwd: string): Promise<void> {
  try {
    await db.command({ ...command, pwd });
  } catch (error) {
    // SCRAM-SHA-256 forbids some characters, such as emoji. Clients ask which mechanisms an account has.
    if (!(error instanceof MongoServerError && /U_STRINGPREP/.test(error.message))) throw error;
    await db.command({ ...command, pwd, mechanisms: ['SCRAM-SHA-1'] });
  }
}

/** The user comes last, so that its login shows that both accounts are done. */
function accountsOf({ spec, user, admin }: Database): Map<string, unknown[]> {
  if (!user.password) return new Map();
  const roles = spec.superuser ? ['root'] : [{ role: 'dbOwner', db: user.database }];
  return new Map([
    [admin.username, ['root']],
    [user.username, roles],
  ]);
}

function answer(login: Login, signal: AbortSignal): Promise<unknown> {
  return withDatabase(login, signal, (db) => db.command({ listCollections: 1, nameOnly: true }));
}

/** Restored data has an earlier run's password, which only a running primary can change. */
async function admit(db: Db, login: Login, database: Database, signal: AbortSignal): Promise<void> {
  await becomePrimary(db, signal);
  await answer(login, signal).catch(async () => {
    for (const updateUser of accountsOf(database).keys()) await withPassword(db, { updateUser }, login.password);
    await answer(login, signal);
  });
}

export const administration: Administration = {
  async probe(login, signal, database) {
    // A new server cannot be the primary until `setUp` has run.
    const check = (db: Db): Promise<unknown> =>
      login.username === MEMBER_ACCOUNT ? isPrimary(db) : admit(db, login, database, signal);
    await withDatabase(memberLogin(database), signal, check, PROBE_PATIENCE_MS).catch((cause) => {
      if (!/maximum wire version/.test(messageOf(cause))) throw cause;
      throw new Failure('This MongoDB is too old: dbrig needs 4.2 or later.', {
        hint: 'Or set "engine: generic".',
        cause,
      });
    });
  },

  firstLogin: memberLogin,

  setUp: (database, _bootPassword, task) =>
    withDatabase(memberLogin(database), task.signal, async (db) => {
      // Unlike the container's name, localhost is still the member's address when another container restores the data.
      await db.command({ replSetInitiate: { _id: REPLICA_SET, members: [{ _id: 0, host: `localhost:${PORT}` }] } });
      await becomePrimary(db, task.signal);
      for (const [createUser, roles] of accountsOf(database)) {
        await withPassword(db, { createUser, roles }, database.user.password);
      }
    }),

  capturing,
};
