import { Failure } from '../base/errors.ts';
import { formatDuration } from '../base/format.ts';
import type { Task } from '../base/task.ts';
import { throwIfStopped } from '../sql/run.ts';
import type { Entry } from './layout.ts';

/** Does one file's work and prints its line. A failure that no statement of the file caused still names the file. */
export async function timed(entry: Entry, task: Task, work: (elapsed: () => number) => Promise<void>): Promise<void> {
  task.signal.throwIfAborted();
  const start = performance.now();
  const elapsed = (): number => performance.now() - start;
  try {
    await work(elapsed);
  } catch (error) {
    if (error instanceof Failure && error.place) throw error;
    throwIfStopped(task, { file: entry.path });
    if (!(error instanceof Failure)) throw error;
    throw new Failure(error.message, { place: { file: entry.path }, hint: error.hint, cause: error });
  }
  task.reporter.info(`Applied ${entry.relative} in ${formatDuration(elapsed())}`);
}
