import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { displayPath, Failure, messageOf } from '../../base/errors.ts';
import { killGroup, OWN_GROUP } from '../../base/process-group.ts';
import type { Task } from '../../base/task.ts';
import { connectionOf } from '../connect/connections.ts';
import { connectionVariables, variablesOf } from '../connect/variables.ts';
import type { Member } from '../record/record.ts';

// A daemon that the command started, such as Gradle's, may keep its output open.
const DRAIN_MS = 500;
/** The runner gives these to an action and not to a `run` step, which is what the command stands for. */
const ONLY_FOR_ACTIONS = /^(?:INPUT_|STATE_|GITHUB_STATE$|ACTIONS_(?:RUNTIME_|CACHE_|RESULTS_))/;

/** Runs `migrate-command` in a shell. To it, this database is the first and only one. */
export async function runMigrateCommand(command: string, member: Member, presets: string[], task: Task): Promise<void> {
  const own = connectionVariables('database', connectionOf(member));
  const inherited = Object.entries(process.env).filter(
    ([name]) => !(process.env.GITHUB_ACTIONS && ONLY_FOR_ACTIONS.test(name)),
  );
  const env = { ...Object.fromEntries(inherited), ...own, ...variablesOf({ members: [member], presets }) };
  const child = spawn(command, {
    shell: true,
    cwd: member.spec.directory,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: OWN_GROUP,
  });
  const outputs = [child.stdout, child.stderr];
  const drained = outputs.map((input) => once(createInterface({ input }).on('line', task.reporter.info), 'close'));
  try {
    const [status, signal] = await once(child, 'exit', { signal: task.signal }).catch((cause) => {
      task.signal.throwIfAborted();
      const where = displayPath(member.spec.directory);
      throw new Failure(`The migrate-command cannot start in ${where}: ${messageOf(cause)}.`, { cause });
    });
    await Promise.race([Promise.all(drained), sleep(DRAIN_MS, undefined, { ref: false })]);
    if (status === 0) return;
    const ending = signal ? `was ended by ${signal}` : `failed with exit code ${status}`;
    throw new Failure(`The migrate-command of ${member.spec.name} ${ending}.`, { hint: 'Its output is above.' });
  } finally {
    killGroup(child);
    for (const output of outputs) output.destroy();
  }
}
