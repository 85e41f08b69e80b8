import type { Database } from '../base/database.ts';
import { formatPlace, type Place } from '../base/errors.ts';
import type { Task } from '../base/task.ts';
import { intercepted, type OpenSession, type SqlEngine } from './session.ts';

/**
 * An engine whose sessions leave the exported logins working, as a start from cached data does. Before a statement that
 * may change them, the administrator connects, and so can still put them back afterwards.
 */
export function keepingLogins(engine: SqlEngine, database: Database, task: Task): SqlEngine {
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
  return { ...engine, open };
}
