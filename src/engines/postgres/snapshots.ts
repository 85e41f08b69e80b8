import type { Database, Execution } from '../../base/database.ts';
import { codeOf, Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { Snapshots } from '../capabilities.ts';
import { withClient } from './connect.ts';
import { fromOutside, withSeededCopy } from './reset/index.ts';
import { dropDatabase, PROPERTIES } from './reset/templates.ts';
import restore from './restore.sh';
import roles from './roles.sql';

/** What pg_dump leaves out. `making` runs before the archive is restored, and `finishing` after. */
interface Notes {
  making: string[];
  finishing: string[];
  hypertables: boolean;
}

const DUPLICATE = '42710';

const CREATION = `
  SELECT format('CREATE DATABASE %I TEMPLATE template0 ENCODING %L LC_COLLATE %L LC_CTYPE %L', $2::text,
      pg_encoding_to_char(encoding), datcollate, datctype)
    || CASE fields ->> 'datlocprovider'
      WHEN 'i' THEN format(' LOCALE_PROVIDER icu ICU_LOCALE %L', coalesce(fields ->> 'datlocale', fields ->> 'daticulocale'))
      WHEN 'b' THEN format(' LOCALE_PROVIDER builtin BUILTIN_LOCALE %L', fields ->> 'datlocale') ELSE '' END AS statement
  FROM pg_database d, to_jsonb(d) AS fields WHERE datname = $1`;

/** Those of the database, and those of roles in every database. */
const SETTINGS = `
  SELECT format('INSERT INTO pg_db_role_setting SELECT %s, %L::regrole, %L FROM pg_database WHERE datname = %L
      AND NOT EXISTS (SELECT FROM pg_db_role_setting WHERE setdatabase = %1$s AND setrole = %2$L::regrole)',
    CASE setdatabase WHEN 0 THEN '0' ELSE 'pg_database.oid' END, setrole::regrole, setconfig, $2::text) AS statement
  FROM pg_db_role_setting WHERE setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = $1))`;

async function inContainer({ execute, admin }: Database, name: string, words: string[], how: Execution): Promise<void> {
  if (!execute) throw new Failure('It needs the pg_dump of a container, and this server runs natively.');
  const env = { PGHOST: '127.0.0.1', PGDATABASE: name, PGUSER: admin.username, PGPASSWORD: admin.password };
  const { status, stderr } = await execute(words, { ...how, env });
  if (status !== 0) throw new Failure(stderr.trim() || `The program ended with status ${status}.`);
}

/** Dumps `source` as the database `target`. */
async function dump(
  database: Database,
  source: string,
  target: string,
  onOutput: (chunk: Buffer) => void,
  { signal }: Task,
): Promise<Notes> {
  const { spec, admin, user } = database;
  const words = [
    'pg_dump',
    '--format=custom',
    '--compress=0',
    '--lock-wait-timeout=5000',
    ...(spec.reset ? ['--exclude-schema=dbrig'] : []),
  ];
  await inContainer(database, source, words, { signal, onOutput });
  return withClient({ ...admin, database: source }, signal, async (client) => {
    const list = async (query: string, values: unknown[] = [source, target]): Promise<string[]> =>
      (await client.query(query, values)).rows.map((row) => row.statement);
    return {
      making: [...(await list(roles, [[admin.username, user.username]])), ...(await list(CREATION))],
      finishing: [...(await list(PROPERTIES)), ...(await list(SETTINGS))],
      hypertables: (await list("SELECT 1 AS statement FROM pg_extension WHERE extname = 'timescaledb'", [])).length > 0,
    };
  });
}

export const snapshots: Snapshots = {
  dump: (database, name, write, task) =>
    name === undefined
      ? withSeededCopy(database, task, (copy) => dump(database, copy, database.spec.database, write, task))
      : dump(database, name, name, write, task),

  async load(database, name, content, notes, task) {
    const { making, finishing, hypertables } = notes as Notes;
    const named = { ...database, admin: { ...database.admin, database: name } };
    const inside = (text: string): Promise<unknown> =>
      withClient(named.admin, task.signal, (client) => client.query(text));
    await fromOutside(named, task, async (outside) => {
      await dropDatabase(outside, name);
      for (const statement of making) {
        await outside.client.query(statement).catch((error) => codeOf(error) === DUPLICATE || Promise.reject(error));
      }
    });
    if (hypertables) await inside('CREATE EXTENSION IF NOT EXISTS timescaledb; SELECT timescaledb_pre_restore()');
    await inContainer(database, name, ['sh', '-c', restore], { signal: task.signal, input: [content] });
    if (hypertables) await inside('SELECT timescaledb_post_restore()');
    await fromOutside(named, task, ({ client }) => client.query(finishing.join(';')));
  },
};
