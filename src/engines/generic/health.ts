import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../base/database.ts';
import { endingOf } from './client.ts';
import { portsInside } from './port.ts';

const LONGEST_DELAY_MS = 5000;
const USUAL_TIMEOUT_MS = 30_000;
const PAUSE_MS = 100;

/**
 * A service is ready by its healthcheck, or at once if it has none. Docker first runs the test after one interval, and
 * RabbitMQ's breaks a server that has not come up. So the test waits for that interval, or for an open port.
 */
export function healthChecksOf(database: Database): ((signal: AbortSignal) => Promise<void>)[] {
  const {
    test: [kind, ...words] = [],
    interval = Infinity,
    timeout = USUAL_TIMEOUT_MS,
  } = database.access?.healthcheck ?? {};
  const { execute, spec } = database;
  if (!kind || kind === 'NONE' || !execute) return [];
  const due = performance.now() + Math.min(interval, LONGEST_DELAY_MS);

  async function awake(signal: AbortSignal): Promise<void> {
    for (; performance.now() < due; await sleep(PAUSE_MS, undefined, { signal })) {
      const open = await portsInside(database, signal);
      if (open?.some((port) => !spec.ports?.length || spec.ports.includes(port))) return;
    }
  }

  const healthy = async (signal: AbortSignal): Promise<void> => {
    const command = kind === 'CMD-SHELL' ? ['/bin/sh', '-c', words.join(' ')] : words;
    const outcome = await execute(command, { signal: AbortSignal.any([signal, AbortSignal.timeout(timeout)]) });
    if (outcome.status === 0) return;
    await sleep(PAUSE_MS, undefined, { signal });
    throw new Error(`the healthcheck ${endingOf(outcome, database)}`);
  };
  return [awake, healthy];
}
