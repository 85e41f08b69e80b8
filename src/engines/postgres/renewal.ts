import { quoteName, quoteText } from '../../sql/quoting/postgres.ts';
import { settingArguments } from './server-options.ts';

/** Keeps a statement that holds a password out of the log and out of pg_stat_statements. */
export const DISCREET: Record<string, string> = {
  log_statement: 'none',
  log_min_duration_statement: '-1',
  log_min_error_statement: 'panic',
  'pg_stat_statements.track': 'none',
};

export const QUIETLY = Object.entries(DISCREET)
  .map(([name, value]) => `SET ${name} = ${quoteText(value)};`)
  .join('');

/** Gives the administrator and the user their passwords. One statement a line, as `postgres --single` reads them. */
export function renewalSql(
  [administrator, username]: [string, string],
  password: string,
  adminPassword = password,
): string {
  const passwords = new Map([
    [administrator, adminPassword],
    [username, password],
  ]);
  return [...passwords]
    .map(([role, text]) => `ALTER ROLE ${quoteName(role)} LOGIN PASSWORD ${text ? quoteText(text) : 'NULL'};\n`)
    .join('');
}

/** The arguments of `postgres` that run `renewalSql` from stdin, on a stopped server with these options. */
export function renewalArguments(options: string[]): string[] {
  const settings = { ...DISCREET, exit_on_error: 'on', default_transaction_read_only: 'off', shared_buffers: '4MB' };
  return ['--single', ...options, ...settingArguments(settings), 'template1'];
}
