import type { Database } from '../../../base/database.ts';
import type { Task } from '../../../base/task.ts';
import type { Capturing } from '../../capabilities.ts';
import { type Client, withClient } from '../connect.ts';
import { PLAIN_MODE } from '../renewal.ts';
import { type Counter, leadingCounters, restoreCounters } from './counters.ts';
import { select } from './select.ts';
import { survey, volatile } from './volatile.ts';

function asAdministrator<T>({ admin }: Database, { signal }: Task, use: (client: Client) => Promise<T>): Promise<T> {
  return withClient({ ...admin, database: '' }, signal, async (client) => {
    await client.query(`${PLAIN_MODE}, sql_log_bin = 0, lock_wait_timeout = 10`);
    return use(client);
  });
}

/** MariaDB flushes its redo log on request only while commits flush it too. */
async function flushRedoLog(client: Client): Promise<void> {
  const [[usual] = []] = await select(client, 'SELECT @@innodb_flush_log_at_trx_commit');
  await client.query('SET GLOBAL innodb_flush_log_at_trx_commit = 1');
  await client.query('FLUSH ENGINE LOGS');
  await client.query(`SET GLOBAL innodb_flush_log_at_trx_commit = ${Number(usual)}`);
}

/** A restart takes seconds, so the files are copied as a crash would leave them, with no write under way. */
export const capturing: Capturing = {
  survey: (database, task) => asAdministrator(database, task, survey),
  volatile: (database, before, task) =>
    asAdministrator(database, task, (client) => volatile(client, database, before, task.signal)),

  hold: (database, copy, task) =>
    asAdministrator(database, task, async (client) => {
      const counters = await leadingCounters(client);
      await client.query('FLUSH TABLES WITH READ LOCK');
      await flushRedoLog(client);
      await copy();
      await client.query('UNLOCK TABLES');
      return counters;
    }),

  async revive(database, notes, task) {
    const counters = notes as Counter[];
    if (counters.length > 0) await asAdministrator(database, task, (client) => restoreCounters(client, counters));
  },
};
