import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { isAlive, thisProcess } from '../cleanup/processes.ts';

const POLL_MS = 50;
const UNWRITTEN_MS = 5000;

function take(file: string): boolean {
  try {
    writeFileSync(file, JSON.stringify(thisProcess()), { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

function isStale(file: string): boolean {
  try {
    return !isAlive(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats !== undefined && Date.now() - stats.mtimeMs > UNWRITTEN_MS;
  }
}

const WAITS = {
  lock: 'Waiting for another dbrig that works on these databases.',
  collecting: 'Waiting for the state to reach the cache.',
};

/** Runs `work` while no other process starts or removes the servers of this state directory, or collects its stashes. */
export async function exclusively<T>(
  directory: string,
  task: Task,
  work: () => Promise<T>,
  kind: keyof typeof WAITS = 'lock',
): Promise<T> {
  const file = join(directory, kind);
  for (let turn = 0; ; turn++) {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    if (take(file)) break;
    if (isStale(file)) rmSync(file, { force: true });
    else if (turn === 1) task.reporter.info(WAITS[kind]);
    await sleep(POLL_MS);
    task.signal.throwIfAborted();
  }
  try {
    return await work();
  } finally {
    rmSync(file, { force: true });
  }
}
