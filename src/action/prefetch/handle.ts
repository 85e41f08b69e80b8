import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as core from '@actions/core';
import { sha256 } from '../../base/digest.ts';
import type { Task } from '../../base/task.ts';
import { isAlive, type ProcessId } from '../../rig/cleanup/processes.ts';

const POLL_MS = 10;
const GRACE_MS = 2000;

/** The process that the pre step left at work. */
export interface Prefetch {
  directory: string;
  /** The cache's slot for what this job used. */
  slot: string;
  process: ProcessId;
}

/** Tells a job from the others, and the legs of a matrix from each other. */
export function jobSlot(): string {
  const inputs = ['databases', 'config', 'compose', 'services', 'working-directory'].map((name) => core.getInput(name));
  return `job-1-${sha256(JSON.stringify([process.env.GITHUB_WORKFLOW, process.env.GITHUB_JOB, inputs])).slice(0, 16)}`;
}

export function prefetchOfJob(): Prefetch | undefined {
  const state = core.getState('prefetch');
  return state ? JSON.parse(state) : undefined;
}

const markOf = (directory: string, thing: string): string => join(directory, sha256(thing).slice(0, 16));

/** In the prefetching process: fetches one thing. Its result is seen whole or not at all. */
export async function announce(
  directory: string,
  thing: string,
  fetch: () => Promise<string | undefined>,
): Promise<void> {
  const mark = markOf(directory, thing);
  writeFileSync(`${mark}.begun`, '');
  writeFileSync(`${mark}.draft`, (await fetch().catch(() => undefined)) ?? '');
  renameSync(`${mark}.draft`, `${mark}.done`);
}

/** In the main step: waits for a thing that is under way, and resolves to its result if there is one. */
export async function joinFetch(
  prefetch: Prefetch,
  thing: string,
  { signal, reporter }: Task,
): Promise<string | undefined> {
  const mark = markOf(prefetch.directory, thing);
  if (!existsSync(`${mark}.begun`)) return undefined;
  while (!existsSync(`${mark}.done`) && isAlive(prefetch.process)) await sleep(POLL_MS, undefined, { signal });
  const result = existsSync(`${mark}.done`) ? readFileSync(`${mark}.done`, 'utf8') : '';
  if (result) reporter.info(`The pre step fetched ${thing}.`);
  return result || undefined;
}

export async function endPrefetch({ directory, process: worker }: Prefetch): Promise<void> {
  for (const signal of ['SIGTERM', 'SIGKILL']) {
    const deadline = performance.now() + GRACE_MS;
    try {
      if (isAlive(worker)) process.kill(worker.pid, signal);
    } catch {
      // It has just ended.
    }
    while (isAlive(worker) && performance.now() < deadline) await sleep(POLL_MS);
  }
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 });
}
