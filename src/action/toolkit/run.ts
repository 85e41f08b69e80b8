import { type ChildProcess, fork } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Failure } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import type { Task } from '../../base/task.ts';
import { bundle } from '../bundles.ts';
import { ENTRY_FILE, type Errand, type News } from './errands.ts';

const WORKSPACE = 'workspace';
const FIRST_ANSWER_MS = 15_000;
// Losing the race for a key is no trouble. The library tells that case by a class name, which minifying changes.
const COMPLAINT = /^::(?:warning|error)::(?!.*another job may be)(.*)/;
// Left alone, the libraries try five times, over more than a minute.
const SECOND_FAILURE = /^Attempt 2 of \d+ failed with error: (.*?)(?:\.? Retrying.*)?$/;

/** The service is down or too slow, so a further request would only cost more time. */
export class Outage extends Failure {}

/** Where an errand in `folder` restores an entry to, or saves one from. */
export function entryFile(folder: string): string {
  return join(folder, WORKSPACE, ENTRY_FILE);
}

/** The libraries' words on one line, without the signature of any URL in them. */
function plain(text: string): string {
  return text
    .replace(/\?\S*sig=\S*/g, '')
    .replace(/%0[AD]/g, ' ')
    .replaceAll('%25', '%');
}

function kill(child: ChildProcess): void {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  if (process.platform === 'win32') child.kill();
  else process.kill(-child.pid, 'SIGKILL');
}

/**
 * Runs a call of @actions/cache or @actions/artifact in a child process. The libraries cannot be aborted, write
 * error annotations of their own, and unpack into the workspace. The child can be killed, its output is read here,
 * and its files stay in `folder`.
 */
export async function runErrand(
  errand: Errand,
  folder: string,
  timeout: number,
  task: Task,
): Promise<string | undefined> {
  task.signal.throwIfAborted();
  mkdirSync(join(folder, WORKSPACE), { recursive: true });
  const child = fork(bundle('toolkit'), [JSON.stringify(errand)], {
    cwd: join(folder, WORKSPACE),
    // Both go into tar's command line unquoted, so they are relative. They hold from any child of `folder`.
    env: { ...process.env, GITHUB_WORKSPACE: `../${WORKSPACE}`, RUNNER_TEMP: '..' },
    stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
    detached: process.platform !== 'win32',
  });
  let trouble: string | undefined;
  let killed = false;
  let outcome: News | undefined;
  const giveUp = (reason: string): void => {
    if (!killed) trouble = reason;
    killed = true;
    kill(child);
  };
  const limit = (milliseconds: number, what: string): NodeJS.Timeout =>
    setTimeout(() => giveUp(`${what} within ${formatDuration(milliseconds)}`), milliseconds);
  // Saving packs its archive before the first request.
  const silence = errand.kind === 'save' ? undefined : limit(Math.min(FIRST_ANSWER_MS, timeout), 'no answer');
  const deadline = limit(timeout, 'not finished');
  const abort = (): void => kill(child);
  task.signal.addEventListener('abort', abort);

  child.on('message', (news: News) => {
    if (news.kind === 'answered') clearTimeout(silence);
    else outcome = news;
  });
  if (child.stdout) {
    createInterface(child.stdout).on('line', (line) => {
      const [, complaint] = COMPLAINT.exec(line) ?? [];
      const [, failure] = SECOND_FAILURE.exec(line) ?? [];
      if (complaint) trouble ??= complaint.replace(/^Failed to (restore|save): /, '');
      else if (failure) giveUp(failure);
      else if (!line.startsWith('::')) task.reporter.debug(plain(line));
    });
  }
  try {
    await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
    task.signal.removeEventListener('abort', abort);
  }
  task.signal.throwIfAborted();
  if (outcome?.kind === 'done' && (outcome.result !== undefined || !trouble)) return outcome.result;
  const why = outcome?.kind === 'failed' ? outcome.why : trouble;
  const message = plain(why ?? `the client ended with ${child.signalCode ?? `status ${child.exitCode}`}`);
  // The library makes a second folder once it has an archive to move. From then on the fault may be that entry's.
  throw killed || readdirSync(folder).length === 1 ? new Outage(message) : new Failure(message);
}
