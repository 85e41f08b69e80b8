import { setTimeout as sleep } from 'node:timers/promises';
import type { Database, Login } from '../../base/database.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import { progressTicker } from '../../base/progress.ts';
import type { Task } from '../../base/task.ts';
import type { Administration } from '../../engines/capabilities.ts';

/** Probes cost the starting server processor time, so they thin out: the wait runs over by less than a hundredth. */
const pauseAfter = (elapsed: number): number => Math.min(Math.max(elapsed / 150, 8), 250);

/** Resolves once `login` gets an answer to a query. */
export async function untilReady(
  administration: Administration,
  database: Database,
  login: Login,
  { reporter, signal }: Task,
): Promise<void> {
  const started = performance.now();
  const tick = progressTicker(reporter);
  let last: unknown = 'none';
  while (!signal.aborted) {
    try {
      return await administration.probe(login, signal, database);
    } catch (error) {
      if (signal.aborted) break;
      if (error instanceof Failure) throw error;
      last = error;
    }
    const elapsed = performance.now() - started;
    tick(() => `Waiting for the server (${formatDuration(elapsed)}).`);
    await sleep(pauseAfter(elapsed));
  }
  throw new Failure(`The server is not ready. Its last answer: ${messageOf(last)}`, {
    cause: signal.reason,
  });
}
