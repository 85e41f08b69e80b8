import type { Database, Login } from '../../../base/database.ts';
import { codeOf } from '../../../base/errors.ts';
import { quoteName } from '../../../sql/quoting/mysql.ts';
import { passwordOfOthers } from '../../accounts.ts';
import type { Survey } from '../../capabilities.ts';
import { type Client, withClient } from '../connect.ts';
import { readStopwords, USUAL_STOPWORDS } from '../stopwords.ts';
import { OF_USERS, select } from './select.ts';

const CHANGING_BY_THEMSELVES = /^(gtid_|innodb_(ft_aux_table|buffer_pool_(dump|load)_|lru_scan))/;
const FOLDERS =
  /^(datadir|innodb_(data_home_dir|log_group_home_dir|undo_directory)|aria_log_dir_path|log_bin_basename)$/;

export async function survey(client: Client): Promise<Survey> {
  const settings: Record<string, string> = Object.fromEntries(await select(client, 'SHOW GLOBAL VARIABLES'));
  const folders = Object.entries(settings).filter(([name, value]) => FOLDERS.test(name) && value.startsWith('/'));
  return { settings, folders: folders.map(([, value]) => value) };
}

async function volatileTable(client: Client): Promise<string | undefined> {
  const tables = await select(
    client,
    `SELECT table_schema, table_name, table_type, create_options FROM information_schema.tables
     WHERE ${OF_USERS} AND table_schema NOT LIKE 'dbrig\\_%'
       AND (engine = 'MEMORY' OR table_type = 'SEQUENCE' OR create_options LIKE '%DIRECTORY=%')`,
  );
  for (const [schema = '', name = '', type, options] of tables) {
    if (options?.includes('DIRECTORY=')) return `the table ${name} has a folder of its own`;
    const drawn = type === 'SEQUENCE' ? 'WHERE cache_size > 1 AND next_not_cached_value <> start_value' : '';
    const found = await select(client, `SELECT 1 FROM ${quoteName(schema)}.${quoteName(name)} ${drawn} LIMIT 1`);
    if (found.length === 0) continue;
    return drawn ? `the sequence ${name} holds cached values; make it NOCACHE` : `the MEMORY table ${name} has rows`;
  }
  return undefined;
}

/** A restarted server indexes with its usual stopwords, whatever the index was built with. */
async function ownStopwords(client: Client): Promise<string | undefined> {
  const tables = `SELECT DISTINCT table_schema, table_name FROM information_schema.statistics
    WHERE ${OF_USERS} AND table_schema NOT LIKE 'dbrig\\_%' AND index_type = 'FULLTEXT'`;
  for (const [schema = '', name = ''] of await select(client, tables)) {
    const settings = (await readStopwords(client, { schema, name })) ?? USUAL_STOPWORDS;
    if (settings !== USUAL_STOPWORDS) return `the full-text index of ${name} was built with other stopwords`;
  }
  return undefined;
}

export async function volatile(
  client: Client,
  database: Database,
  before: Survey,
  signal: AbortSignal,
): Promise<string | undefined> {
  const now = (await survey(client)).settings;
  const changed = Object.keys(now).find(
    (name) => before.settings[name] !== now[name] && !CHANGING_BY_THEMSELVES.test(name),
  );
  if (changed) return `a script changed ${changed} with SET GLOBAL; put it in "settings"`;
  const accepts = (login: Login): Promise<boolean> =>
    withClient({ ...login, database: '' }, signal, async () => true).catch(
      (error) => codeOf(error) !== 'ER_ACCESS_DENIED_ERROR',
    );
  const accounts = async (): Promise<string[]> =>
    (await select(client, "SELECT user FROM mysql.user WHERE host = '%'")).flat();
  return (await volatileTable(client)) ?? (await ownStopwords(client)) ?? passwordOfOthers(database, accounts, accepts);
}
