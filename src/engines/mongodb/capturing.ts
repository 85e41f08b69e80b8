import type { Document } from 'mongodb';
import { passwordOfOthers } from '../accounts.ts';
import type { Capturing } from '../capabilities.ts';
import { withDatabase } from './connect.ts';

/** Commands whose effect a restart loses. */
const VOLATILE = ['setParameter', 'profile', 'configureFailPoint'];

export const capturing: Capturing = {
  seededOnly: true,

  survey: (database, task) =>
    withDatabase(database.admin, task.signal, async (db) => {
      const { parsed } = await db.admin().command({ getCmdLineOpts: 1 });
      return { folders: [parsed.storage?.dbPath ?? '/data/db'], settings: {} };
    }),

  volatile: (database, _before, task) =>
    withDatabase(database.admin, task.signal, async (db) => {
      const { metrics } = await db.command({ serverStatus: 1 });
      const used = VOLATILE.find((name) => metrics.commands[name]?.total > 0);
      if (used) return `the effect of the command ${used}`;
      const accounts = async (): Promise<string[]> =>
        (await db.admin().command({ usersInfo: { forAllDBs: true } })).users.map(({ user }: Document) => user);
      // An account can be in any database, so none is tried.
      return passwordOfOthers(database, accounts, async () => true);
    }),
};
