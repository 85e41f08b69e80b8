import type { Connection } from 'mysql2';
import type { Database } from '../../base/database.ts';
import type { Task } from '../../base/task.ts';
import type { Values } from '../../datasets/diff.ts';
import { inspect } from './reset/inspect.ts';
import { copyOf, type Model, pathOf, type Table } from './reset/model.ts';
import { type Session, withSession } from './reset/session.ts';
import { readModel } from './reset/store.ts';

export const BYTES = /binary|blob|geom|point|linestring|polygon|vector/i;

/** The seeded state or a present one, to be read. */
export interface State extends Session {
  model: Model;
  /** What follows FROM. Absent where there are no rows. */
  sourceOf(table: Table): string | undefined;
  stream(query: string): AsyncIterable<Values>;
}

/** Lends the database `name`, or without one the seeded state. */
export function withState<T>(
  database: Database,
  name: string | undefined,
  task: Task,
  use: (state: State) => Promise<T>,
): Promise<T> {
  const { spec } = database;
  return withSession(database, task, async (session) => {
    const { client } = session;
    await client.query('SET lock_wait_timeout = 5; SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ');
    const model = await (name === undefined
      ? readModel(client, spec.database)
      : inspect(client, [name, ...(name === spec.database ? spec.schemas : [])], ''));
    await client.query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
    const core = (client as unknown as { connection: Connection }).connection;
    return use({
      ...session,
      model,
      sourceOf: (table) => (table.hasRows ? (name === undefined ? copyOf(model, table) : pathOf(table)) : undefined),
      async *stream(sql) {
        const rows = core.query({ sql, rowsAsArray: true, typeCast: false }).stream();
        // A connection that is cut tells only itself, and not the query that streams.
        const cut = (error: Error): void => void rows.destroy(error);
        core.once('error', cut);
        try {
          for await (const row of rows) yield (row as (Buffer | null)[]).map((value) => value?.toString() ?? null);
        } finally {
          core.off('error', cut);
        }
      },
    });
  });
}
