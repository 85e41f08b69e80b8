import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Client, quoteText } from '../connect.ts';
import { select } from './session.ts';

/** In a grant on a whole database, `_` and `%` are wildcards. */
const asPattern = (name: string): string => name.replace(/[\\_%]/g, '\\$&');

const ACCOUNTS = ['db', 'tables_priv', 'procs_priv']
  .map((table) => `SELECT User AS user, Host AS host FROM mysql.${table} WHERE Db IN (?)`)
  .join(' UNION ');

/** Gives each account the rights on `target` that it has on `source`. */
export async function copyGrants(client: Client, source: string, target: string): Promise<void> {
  const spellings = [source, asPattern(source)];
  const scopes = [
    ...spellings.map((name) => [` ${quoteName(name)}.* TO `, ` ${quoteName(asPattern(target))}.* TO `] as const),
    [` ${quoteName(source)}.\``, ` ${quoteName(target)}.\``] as const,
  ];
  const accounts = await select<{ user: string; host: string }>(client, ACCOUNTS, Array(3).fill(spellings));
  for (const { user, host } of accounts) {
    // MariaDB's roles have no host.
    const account = host ? `${quoteText(user)}@${quoteText(host)}` : quoteText(user);
    for (const row of await select<Record<string, string>>(client, `SHOW GRANTS FOR ${account}`)) {
      const [grant = ''] = Object.values(row);
      const scope = scopes.find(([from]) => grant.includes(from));
      // A grant outlives its table, and then cannot be given again.
      if (scope) await client.query(grant.replace(scope[0], () => scope[1])).catch(unlessObjectIsGone);
    }
  }
}

function unlessObjectIsGone(error: { code?: string }): void {
  if (!['ER_NO_SUCH_TABLE', 'ER_BAD_FIELD_ERROR', 'ER_SP_DOES_NOT_EXIST'].includes(error.code ?? '')) throw error;
}
