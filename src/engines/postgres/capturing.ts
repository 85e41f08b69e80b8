import type { Login } from '../../base/database.ts';
import { codeOf } from '../../base/errors.ts';
import { passwordOfOthers } from '../accounts.ts';
import type { Capturing } from '../capabilities.ts';
import { type Client, withClient } from './connect.ts';

const ALTERED = "SELECT name, setting FROM pg_file_settings WHERE sourcefile LIKE '%postgresql.auto.conf'";
const TABLESPACES = "SELECT spcname FROM pg_tablespace WHERE pg_tablespace_location(oid) LIKE '/%'";
const ACCOUNTS = 'SELECT rolname FROM pg_authid WHERE rolcanlogin AND rolpassword IS NOT NULL';

async function select(client: Client, text: string): Promise<string[][]> {
  return (await client.query({ text, rowMode: 'array' })).rows;
}

export const capturing: Capturing = {
  survey: (database, { signal }) =>
    withClient(database.admin, signal, async (client) => ({
      folders: (await select(client, 'SHOW data_directory')).flat(),
      settings: Object.fromEntries(await select(client, ALTERED)),
    })),

  volatile: (database, before, { signal }) =>
    withClient(database.admin, signal, async (client) => {
      const now: Record<string, string> = Object.fromEntries(await select(client, ALTERED));
      const changed = Object.keys({ ...before.settings, ...now }).find((name) => before.settings[name] !== now[name]);
      if (changed) return `a script changed ${changed} with ALTER SYSTEM; put it in "settings"`;
      const [tablespace] = (await select(client, TABLESPACES)).flat();
      if (tablespace) return `the tablespace ${tablespace} has a folder of its own`;
      const accepts = (login: Login): Promise<boolean> =>
        withClient(login, signal, async () => true).catch((error) => codeOf(error) !== '28P01');
      return passwordOfOthers(database, async () => (await select(client, ACCOUNTS)).flat(), accepts);
    }),
};
