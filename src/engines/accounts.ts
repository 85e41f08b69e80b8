import type { Database, Login } from '../base/database.ts';

/**
 * `migrate-command` knows this run's password, and may give it to accounts of its own. A warm start would leave those
 * with an earlier run's. Returns the reason if so.
 */
export async function passwordOfOthers(
  { spec, user, admin }: Database,
  accounts: () => Promise<string[]>,
  accepts: (login: Login) => Promise<boolean>,
): Promise<string | undefined> {
  if (!spec.migrateCommand) return undefined;
  for (const username of await accounts()) {
    if (username === user.username || username === admin.username) continue;
    if (await accepts({ ...user, username })) return `the account ${username} may have this run's password`;
  }
  return undefined;
}
