import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { Execution, Outcome } from '../base/database.ts';
import { codeOf } from '../base/errors.ts';

/** Runs a client tool of this machine, for a server that has no container. It is ended with the task. */
export async function onHost([file = '', ...words]: string[], { input = [], signal }: Execution): Promise<Outcome> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PG')));
  const child = spawn(file, words, { signal, env });
  const feeding = pipeline(Readable.from(input), child.stdin).catch((error) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
  const [[status], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    buffer(child.stdout),
    buffer(child.stderr),
    feeding,
  ]);
  return { status: status ?? 1, stdout: stdout.toString(), stderr: stderr.toString() };
}
