import { rmSync } from 'node:fs';
import * as core from '@actions/core';
import { describeError } from '../base/errors.ts';
import { interruption } from '../base/interruption.ts';
import type { Task } from '../base/task.ts';
import { down } from '../rig/down.ts';
import { keepPrograms } from '../rig/images.ts';
import { keepLogs } from '../rig/logs.ts';
import { type Rig, readRig } from '../rig/record.ts';
import { deliverLogs } from './artifact.ts';
import { actionsCache } from './cache.ts';
import { type Handover, stateDirectoryOf, takeOver } from './handover.ts';
import { jobLog } from './log.ts';

/** One part's trouble neither fails the job nor keeps the next part from running. */
async function attempt<T>(what: string, work: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    jobLog.warn(`Could not ${what}: ${describeError(error)}`);
    return undefined;
  }
}

async function saveCaches(rig: Rig | undefined, handover: Handover, task: Task): Promise<void> {
  const store = actionsCache(handover);
  if (!store.writable) return;
  await store.send(task);
  if (rig) await keepPrograms(rig, store, task);
  await store.send(task);
}

/** The post step. */
export async function finish(): Promise<void> {
  const handover = await attempt('read the state of the main step', takeOver);
  if (!handover) return;
  const task = { reporter: jobLog, signal: interruption() };
  const status = core.getInput('job-status').toLowerCase();
  const rig = await attempt('find the databases', () => readRig(stateDirectoryOf(handover)));
  if (rig) {
    const failed = !rig.ready || status === 'failure' || status === 'cancelled';
    if (handover.logs === 'always' || (handover.logs === 'on-failure' && failed)) {
      await attempt('keep the logs', async () => deliverLogs(await keepLogs(rig, jobLog), handover, task));
    }
    await attempt('remove the databases', () => down(rig, jobLog));
  }
  // Whoever cancelled the job is waiting for it to end.
  if (status !== 'cancelled') await attempt('save the caches', () => saveCaches(rig, handover, task));
  await attempt('remove temporary files', () => rmSync(handover.directory, { recursive: true, force: true }));
}
