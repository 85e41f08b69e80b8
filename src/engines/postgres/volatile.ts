import type { Database, Login } from '../../base/database.ts';
import { codeOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { passwordOfOthers } from '../accounts.ts';
import { withClient } from './connect.ts';

const REASONS = `
  SELECT format('a script changed %s with ALTER SYSTEM; put it in "settings"', name) AS text
    FROM pg_file_settings WHERE sourcefile LIKE '%postgresql.auto.conf'
  UNION ALL
  SELECT format('the tablespace %s has a folder of its own', spcname)
    FROM pg_tablespace WHERE pg_tablespace_location(oid) LIKE '/%'`;
const ACCOUNTS = 'SELECT rolname AS text FROM pg_authid WHERE rolcanlogin AND rolpassword IS NOT NULL';

export function volatile(database: Database, { signal }: Task): Promise<string | undefined> {
  const accepts = (login: Login): Promise<boolean> =>
    withClient(login, signal, async () => true).catch((error) => codeOf(error) !== '28P01');
  return withClient(database.admin, signal, async (client) => {
    const select = async (query: string): Promise<string[]> => (await client.query(query)).rows.map(({ text }) => text);
    return (await select(REASONS))[0] ?? passwordOfOthers(database, () => select(ACCOUNTS), accepts);
  });
}
