import type { Database } from '../base/database.ts';
import { sha256 } from '../base/digest.ts';
import { Failure, messageOf, UsageError } from '../base/errors.ts';
import type { Task } from '../base/task.ts';

/** How long `dbrig_reset()` waits for another connection's transaction. */
export const RESET_WAIT_SECONDS = 5;

/** Stands for `name` inside another name, whatever its length and characters. */
export function tagOf(name: string): string {
  return sha256(name).slice(0, 12);
}

/** The database that holds the seeded state of `database`. */
export function baselineName(database: string): string {
  return `dbrig_baseline_${tagOf(database)}`;
}

/** A failure to keep the seeded state that has changed the database itself. */
export class Spoilt extends Failure {}

/** Runs `keep`. Its failure is only a warning if the spec does not rely on it: many jobs never reset. */
export async function keepingBaseline({ spec }: Database, task: Task, keep: () => Promise<void>): Promise<void> {
  try {
    await keep();
  } catch (cause) {
    task.signal.throwIfAborted();
    if (cause instanceof UsageError || cause instanceof Spoilt) throw cause;
    const problem = `Could not keep the seeded state of ${spec.database}: ${messageOf(cause)}`;
    if (spec.reset || spec.copies > 0) {
      throw new Failure(problem, { cause, hint: 'Without `reset` and `copies`, the database starts all the same.' });
    }
    task.reporter.warn(`${problem}\n\`dbrig reset\` and \`dbrig clone\` will not work.`);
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
