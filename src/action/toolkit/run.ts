import { type ChildProcess, fork } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, messageOf } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import { killGroup, OWN_GROUP } from '../../base/process-group.ts';
import type { Task } from '../../base/task.ts';
import { bundle } from '../bundles.ts';
import { ENTRY_FILE, type Errand, type News, type Order, type Outcome } from './errands.ts';

const WORKSPACE = 'workspace';
const FIRST_ANSWER_MS = 15_000;
// Losing the race for a key is no trouble. The library tells that case by a class name, which minifying changes.
const COMPLAINT = /^::(?:warning|error)::(?!.*another job may be)(?:Failed to (?:restore|save): )?(.*)/;
// Left alone, the libraries try five times, over more than a minute.
const SECOND_FAILURE = /^Attempt 2 of \d+ failed with error: (.*?)(?:\.? Retrying.*)?$/s;

/** The service is down or too slow, so a further request would only cost more time. */
export class Outage extends Failure {}

/**
 * Runs calls of @actions/cache and @actions/artifact in child processes. The libraries are slow to load, cannot be
 * aborted, write error annotations of their own, and unpack into the workspace. A child loads beside other work, can
 * be killed, and has its output read here.
 */
export interface Toolkit {
  /** Has a child load the cache client now, for an errand that will follow. */
  standBy(): void;
  /** The errand's files stay in `folder`. */
  run(errand: Errand, folder: string, timeout: number, task: Task): Promise<string | undefined>;
  /** Ends the children that wait for an errand. */
  close(): void;
}

/** Where an errand in `folder` restores an entry to, or saves one from. */
export function entryFile(folder: string): string {
  return join(folder, WORKSPACE, ENTRY_FILE);
}

/** The libraries' words on one line, without the signature of any URL in them. */
function plain(text: string): string {
  return text
    .replace(/%0[AD]|[\r\n]/g, ' ')
    .replace(/\?\S*sig=\S*/g, '')
    .replaceAll('%25', '%');
}

function startChild(...flags: string[]): ChildProcess {
  const child = fork(bundle('toolkit'), flags, {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    detached: OWN_GROUP,
  });
  // A child that fails while it has no errand is only passed over.
  return child.on('error', () => {});
}

/** Rejects if the child must be given up. The libraries tell most failures only in their output. */
async function follow(child: ChildProcess, order: Order, timeout: number, task: Task): Promise<Outcome> {
  const timers: NodeJS.Timeout[] = [];
  let abort = (): void => {};
  try {
    return await new Promise<Outcome>((resolve, reject) => {
      const giveUp = (why: string): void => reject(new Outage(plain(why)));
      const limit = (milliseconds: number, what: string): void =>
        void timers.push(setTimeout(() => giveUp(`${what} within ${formatDuration(milliseconds)}`), milliseconds));
      // Saving packs its archive before the first request.
      if (order.errand.kind !== 'save') limit(Math.min(FIRST_ANSWER_MS, timeout), 'no answer');
      const [silence] = timers;
      limit(timeout, 'not finished');
      abort = (): void => reject(task.signal.reason);
      task.signal.addEventListener('abort', abort);

      let trouble: string | undefined;
      function read(text: string): void {
        trouble ??= COMPLAINT.exec(text)?.[1];
        const [, failure] = SECOND_FAILURE.exec(text) ?? [];
        if (failure) giveUp(failure);
        else if (!text.startsWith('::')) task.reporter.debug(plain(text));
      }
      child.on('message', (news: News) => {
        if (news.kind === 'answered') clearTimeout(silence);
        else if (news.kind === 'wrote') read(news.text);
        else if (news.kind === 'done' && news.result === undefined && trouble)
          resolve({ kind: 'failed', why: trouble });
        else resolve(news);
      });
      child.on('close', (status, signal) => giveUp(`the client ended with ${signal ?? `status ${status}`}`));
      child.send(order, (error) => error && giveUp(`the client did not start (${messageOf(error)})`));
    });
  } finally {
    timers.forEach(clearTimeout);
    task.signal.removeEventListener('abort', abort);
    child.removeAllListeners('message').removeAllListeners('close');
  }
}

export function openToolkit(): Toolkit {
  const idle: ChildProcess[] = [];

  async function run(errand: Errand, folder: string, timeout: number, task: Task): Promise<string | undefined> {
    task.signal.throwIfAborted();
    const workspace = join(folder, WORKSPACE);
    mkdirSync(workspace, { recursive: true });
    const waiting = idle.pop();
    const child = waiting?.connected ? waiting : startChild();
    const outcome = await follow(child, { errand, workspace }, timeout, task).catch((error) => {
      killGroup(child);
      throw error;
    });
    if (outcome.kind === 'done') {
      idle.push(child);
      return outcome.result;
    }
    killGroup(child);
    // The library makes a second folder once it has an archive to move. From then on the fault may be that entry's.
    throw new (readdirSync(folder).length === 1 ? Outage : Failure)(plain(outcome.why));
  }

  return {
    standBy: () => void idle.push(startChild('--stand-by')),
    run,
    close: () => idle.splice(0).forEach(killGroup),
  };
}
