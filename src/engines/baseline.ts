import { createHash } from 'node:crypto';
import { Failure, messageOf } from '../base/errors.ts';
import type { Task } from '../base/task.ts';

/** How long `dbrig_reset()` waits for another connection's transaction. */
export const RESET_WAIT_SECONDS = 5;

/** Stands for `name` inside another name, whatever its length and characters. */
export function tagOf(name: string): string {
  return createHash('sha256').update(name).digest('hex').slice(0, 12);
}

/** The database that holds the seeded state of `database`. */
export function baselineName(database: string): string {
  return `dbrig_baseline_${tagOf(database)}`;
}

/** Runs `work`, and warns if it fails: the database itself is sound, and many jobs never reset it. */
export async function withoutFailingStart(task: Task, loss: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    task.signal.throwIfAborted();
    task.reporter.warn(`${loss}: ${messageOf(error)}`);
  }
}

export function noBaseline(database: string): Failure {
  return new Failure(`The seeded state of ${database} is not in the server: it could not be kept, or was dropped.`, {
    hint: 'Run `dbrig down` and `dbrig up`. If the state cannot be kept, a warning gives the reason.',
  });
}

export function nameTaken(name: string): Failure {
  return new Failure(`A database named ${name} already exists.`, { hint: 'Choose another name for the copy.' });
}
