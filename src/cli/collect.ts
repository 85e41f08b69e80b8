import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { CacheStore } from '../base/cache.ts';
import { describeError } from '../base/errors.ts';
import { interruption } from '../base/interruption.ts';
import type { Task } from '../base/task.ts';
import { localStore } from '../rig/cache/local-store.ts';
import { hasTickets } from '../rig/cache/tickets.ts';
import { cacheDirectory, removeIfEmpty } from '../rig/record/directories.ts';
import { type Rig, readRig } from '../rig/record/record.ts';
import { terminal } from './terminal.ts';

/** Names the state directories whose stashes are on their way into this cache, a file each. */
const pendingDirectory = (): string => join(cacheDirectory(), 'pending');
const pendingFile = ({ members }: Rig): string => join(pendingDirectory(), members[0]?.id ?? '');

export async function storeFor(): Promise<CacheStore> {
  const { cacheSize } = await import('../config/settings.ts');
  return localStore(cacheDirectory(), cacheSize(process.env.DBRIG_CACHE_SIZE));
}

/** The action's post step sends a job's entries, so a step of that job only seals them. */
export async function collectHere(rig: Rig, task: Task): Promise<void> {
  const { collect } = await import('../rig/cache/collect.ts');
  await collect(rig, rig.lifetime === 'job' ? undefined : await storeFor(), task);
  rmSync(pendingFile(rig), { force: true });
}

/** Lets every later start wait for this rig's entries, or make them if nobody does. */
export function notePending(rig: Rig): void {
  try {
    mkdirSync(pendingDirectory(), { recursive: true, mode: 0o700 });
    writeFileSync(pendingFile(rig), rig.directory);
  } catch (error) {
    terminal.debug(`Could not write to the cache: ${describeError(error)}`);
  }
}

export async function joinPending(task: Task): Promise<void> {
  for (const name of existsSync(pendingDirectory()) ? readdirSync(pendingDirectory()) : []) {
    try {
      const rig = readRig(readFileSync(join(pendingDirectory(), name), 'utf8'));
      if (rig?.members[0]?.id === name) await collectHere(rig, task);
      rmSync(join(pendingDirectory(), name), { force: true });
    } catch (error) {
      task.signal.throwIfAborted();
      task.reporter.debug(`Could not join a capture: ${describeError(error)}`);
    }
  }
}

/** Where a process in the background leaves its warnings for `down`. */
const warningsFile = (directory: string): string => join(directory, 'warnings');

export function tellWarnings(directory: string): void {
  const file = warningsFile(directory);
  if (existsSync(file)) terminal.warn(readFileSync(file, 'utf8').trim());
  rmSync(file, { force: true });
}

/** Makes a rig's entries in a process of its own, so that `up` can end. */
export function collectInBackground(rig: Rig): void {
  if (!hasTickets(rig)) return;
  notePending(rig);
  const words = [process.argv[1] ?? '', 'collect', rig.directory];
  spawn(process.execPath, words, { detached: true, stdio: 'ignore', windowsHide: true })
    .on('error', () => {})
    .unref();
}

async function run(directory: string): Promise<void> {
  const warn = (message: string): void => writeFileSync(warningsFile(directory), `${message}\n`, { flag: 'a' });
  const rig = readRig(directory);
  if (rig) await collectHere(rig, { reporter: { info() {}, debug() {}, warn }, signal: interruption() });
  removeIfEmpty(directory);
}

export function addCollect(program: Command): void {
  program.command('collect <state-directory>', { hidden: true }).action(run);
}
