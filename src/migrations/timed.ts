import { formatDuration } from '../base/format.ts';
import type { Task } from '../base/task.ts';

/** Does one migration's work and prints its line. */
export async function timed(name: string, task: Task, work: () => Promise<void>): Promise<void> {
  task.signal.throwIfAborted();
  const start = performance.now();
  await work();
  task.reporter.info(`Applied ${name} in ${formatDuration(performance.now() - start)}`);
}
