import type { Database, Login } from '../base/database.ts';
import { codeOf, Failure, messageOf } from '../base/errors.ts';
import type { Administration } from './capabilities.ts';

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

/**
 * Makes a probe of a first query. A first-boot server does not listen on TCP, so an error with one of the codes in
 * `refusals` comes from the final one, and waiting cannot help.
 */
export function probeBy(
  query: (login: Login, signal: AbortSignal) => Promise<unknown>,
  refusals: string[],
): Administration['probe'] {
  return async (login, signal) => {
    try {
      await query(login, signal);
    } catch (cause) {
      if (!refusals.includes(codeOf(cause) ?? '')) throw cause;
      throw new Failure(`The server refuses the login: ${messageOf(cause)}`, { cause });
    }
  };
}
