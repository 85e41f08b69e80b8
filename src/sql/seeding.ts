import type { Database } from '../base/database.ts';
import { formatPlace, type Place } from '../base/errors.ts';
import type { Task } from '../base/task.ts';
import { readFirstBytes } from '../text/bytes.ts';
import { formatOf, HEAD_BYTES, unloadable } from '../text/formats.ts';
import { toLineFeeds } from '../text/lines.ts';
import { readHead } from '../text/read.ts';
import type { Loading } from './session.ts';
import { intercepted, type OpenSession, type SqlEngine } from './session.ts';

async function loadDump(loading: Loading): Promise<boolean> {
  const { engine, file } = loading;
  const format = formatOf(file, await readFirstBytes(file, HEAD_BYTES));
  if (!format && !engine.dialect.dumpHeader.test(toLineFeeds((await readHead(file)).slice(0, HEAD_BYTES))))
    return false;
  const { loadText, loadArchive } = await engine.dumps();
  const load = format ? format === 'an archive from pg_dump' && loadArchive : loadText;
  if (!load) throw unloadable(file, format ?? 'a dump');
  await load(loading);
  return true;
}

/**
 * An engine whose sessions load dumps, and leave the exported logins working, as a start from cached data does. Before a
 * statement that may change those, the administrator connects, and so can still put them back afterwards.
 */
export function forSeeding(engine: SqlEngine, database: Database, task: Task): SqlEngine {
  async function open(...args: Parameters<SqlEngine['open']>): Promise<OpenSession> {
    const session = await engine.open(...args);
    let guard: { session: OpenSession; place: Place } | undefined;
    async function renew(): Promise<void> {
      const held = guard;
      guard = undefined;
      if (!held) return;
      try {
        for (const text of engine.loginRenewal(database)) await held.session.execute({ text });
        task.reporter.info(`${formatPlace(held.place)} changes accounts. The exported logins stay as they are.`);
      } finally {
        await held.session.close();
      }
    }
    const watched = intercepted(session, async (statement) => {
      const { text, place } = statement;
      if (place && !guard && engine.changesLogins.test(text.slice(0, 500))) {
        guard = { session: await engine.open(database.admin, task.signal), place };
      }
      return statement;
    });
    return {
      ...watched,
      loadDump: (file) => loadDump({ engine: seeding, file, database, login: args[0], task }),
      async reset() {
        if (!session.inTransaction()) await renew();
        await session.reset();
      },
      async close() {
        await session.close();
        await renew().catch((error) => {
          if (!task.signal.aborted) throw error;
        });
      },
    };
  }
  const seeding = { ...engine, open };
  return seeding;
}
