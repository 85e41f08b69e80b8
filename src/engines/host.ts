import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Execution, Outcome } from '../base/database.ts';
import { isBrokenPipe } from '../base/errors.ts';

/** Runs a client tool of this machine, for a server that has no container. It is ended with the task. */
export async function onHost([file = '', ...words]: string[], how: Execution): Promise<Outcome> {
  const { input = [], signal, onOutput } = how;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PG')));
  const child = spawn(file, words, { signal, env });
  const feeding = pipeline(Readable.from(input), child.stdin).catch((error) => {
    if (!isBrokenPipe(error)) throw error;
  });
  const [[status], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    buffer(child.stdout),
    buffer(child.stderr),
    feeding,
  ]);
  onOutput?.(stdout);
  return { status: status ?? 1, stdout: onOutput ? '' : stdout.toString(), stderr: stderr.toString() };
}
