import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { codeOf, messageOf } from '../base/errors.ts';
import { STOP_SIGNALS, statusAfter } from '../base/interruption.ts';
import { terminal } from './terminal.ts';

/** Runs the user's command to its end, and resolves to its exit status as a shell would give it. */
export async function runChild([file = '', ...args]: string[], env: NodeJS.ProcessEnv): Promise<number> {
  // On Windows, npm, mvn and their like are batch files, which only a shell starts.
  const child = spawn(file, args, { env, stdio: 'inherit', shell: process.platform === 'win32' });
  const forward = (signal: NodeJS.Signals): void => {
    // A terminal sends Ctrl-C to the command itself.
    if (signal !== 'SIGINT' || !process.stdin.isTTY) child.kill(signal);
  };
  for (const name of STOP_SIGNALS) process.on(name, forward);
  try {
    const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return status ?? statusAfter(signal);
  } catch (error) {
    const missing = codeOf(error) === 'ENOENT';
    terminal.info(`error: Cannot run ${file}: ${missing ? 'there is no such command.' : messageOf(error)}`);
    return missing ? 127 : 126;
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, forward);
  }
}
