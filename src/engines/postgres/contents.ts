import type { Login } from '../../base/database.ts';
import type { Task } from '../../base/task.ts';
import type { Shape, Side } from '../../datasets/diff.ts';
import { quoteName } from '../../sql/quoting/postgres.ts';
import { contentsBy } from '../contents.ts';
import { withClient } from './connect.ts';
import { withSeededCopy } from './reset/index.ts';

/** Both sides must print values alike, whatever a test has set for its database. */
const SESSION = `
  BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET statement_timeout = 0; SET lock_timeout = '5s'; SET ROLE NONE; SET search_path = public; SET row_security = off;
  SET TimeZone = UTC; SET DateStyle = ISO; SET IntervalStyle = postgres; SET extra_float_digits = 3; SET bytea_output = hex`;

/** A partition's rows count for the partition, and a child's for the child. */
const TABLES = `
  SELECT c.oid::regclass AS name, coalesce(json_agg(attname ORDER BY attnum) FILTER (WHERE attnum > 0), '[]') AS columns,
    coalesce(json_agg(attname ORDER BY attnum) FILTER (WHERE attnum = ANY (indkey)), '[]') AS key
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    JOIN pg_attribute ON attrelid = c.oid AND NOT attisdropped LEFT JOIN pg_index ON indrelid = c.oid AND indisprimary
  WHERE (relkind = 'r' OR relkind = 'm' AND relispopulated)
    AND nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'dbrig')
  GROUP BY c.oid`;

const textsOf = (columns: string[]): string[] => columns.map((name) => `${quoteName(name)}::text`);
const digestOf = (columns: string[]): string => `md5(ROW(${textsOf(columns)})::text)`;

function withSide<T>(login: Login, { signal }: Task, use: (side: Side) => Promise<T>): Promise<T> {
  return withClient(login, signal, async (client) => {
    await client.query(SESSION);
    const { rows } = await client.query(TABLES);
    return use({
      tables: new Map<string, Shape>(
        rows.map((row) => [row.name, { columns: JSON.parse(row.columns), key: JSON.parse(row.key) }]),
      ),
      async checksum(table, columns) {
        const number = `('x' || left(${digestOf(columns)}, 15))::bit(60)::bigint`;
        return (await client.query(`SELECT concat(count(*), ' ', sum(${number})) AS sum FROM ONLY ${table}`)).rows[0]
          .sum;
      },
      async *rows(table, { columns, key }) {
        const values = [`${digestOf(key)} COLLATE "C"`, ...textsOf(columns)];
        await client.query(`DECLARE walk NO SCROLL CURSOR FOR SELECT ${values} FROM ONLY ${table} ORDER BY 1`);
        for (let more = true; more; ) {
          const page = await client.query({ text: 'FETCH 1000 FROM walk', rowMode: 'array' });
          yield* page.rows;
          more = page.rows.length > 0;
        }
        await client.query('CLOSE walk');
      },
    });
  });
}

export const contents = contentsBy((database, name, task, use) =>
  withSeededCopy(database, task, (copy) =>
    withSide({ ...database.admin, database: copy }, task, (seeded) =>
      withSide({ ...database.admin, database: name }, task, (now) => use(seeded, now)),
    ),
  ),
);
