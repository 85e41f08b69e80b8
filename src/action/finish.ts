import { rmSync } from 'node:fs';
import * as core from '@actions/core';
import { describeError } from '../base/errors.ts';
import { interruption } from '../base/interruption.ts';
import { isDue } from '../base/settings.ts';
import type { Task } from '../base/task.ts';
import { collect } from '../rig/cache/collect.ts';
import { keepPrograms } from '../rig/cache/programs.ts';
import { down } from '../rig/down.ts';
import { type Rig, readRig } from '../rig/record/record.ts';
import { aftermathOf } from '../rig/report/aftermath.ts';
import { commandsToOpen, deliver } from './artifact.ts';
import { actionsCache } from './cache.ts';
import { type Handover, keptRecord, stateDirectoryOf, takeOver } from './handover.ts';
import { jobLog } from './log.ts';
import { endPrefetch, prefetchOfJob } from './prefetch/handle.ts';
import { remember } from './prefetch/wishes.ts';
import { openToolkit } from './toolkit/run.ts';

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
  const toolkit = openToolkit();
  const store = actionsCache(handover, toolkit);
  if (!store.writable) return;
  try {
    if (rig) await collect(rig, store, task);
    const slot = prefetchOfJob()?.slot;
    const isAllNamed = core.getInput('databases') && core.getInput('cache-state').toLowerCase() === 'false';
    if (rig && slot && !isAllNamed) await remember(rig, slot, handover.directory, store, task);
    await store.send(task);
    if (rig) await keepPrograms(rig, store, task);
    await store.send(task);
  } finally {
    toolkit.close();
  }
}

async function report(rig: Rig, handover: Handover, status: string, task: Task): Promise<void> {
  const failed = !rig.ready || status === 'failure' || status === 'cancelled';
  const { findings, logs, snapshot } = await aftermathOf(rig, handover, failed, task);
  if (failed && findings.length > 0) jobLog.info((await import('../rig/report/findings.ts')).formatFindings(findings));
  const isWanted = isDue(handover.logs, failed) || snapshot.length > 0;
  const uploaded = isWanted && (await attempt('keep the logs', () => deliver(logs, snapshot, handover, task)));
  const commands = uploaded && snapshot.length > 0 ? commandsToOpen(handover.artifact.name) : [];
  if (commands.length > 0) jobLog.info(['To open the databases as the job left them:', ...commands].join('\n  '));
  if (findings.length + commands.length > 0) await (await import('./summary.ts')).writeFindings(findings, commands);
}

/** The post step. */
export async function finish(): Promise<void> {
  const prefetch = prefetchOfJob();
  if (prefetch) await attempt('end the prefetch', () => endPrefetch(prefetch));
  const handover = await attempt('read the state of the main step', takeOver);
  if (!handover) return;
  const task = { reporter: jobLog, signal: interruption() };
  const status = core.getInput('job-status').toLowerCase();
  const current = await attempt('find the databases', () => readRig(stateDirectoryOf(handover)));
  const started = await attempt('find the databases', () => keptRecord(handover));
  const rig = current ?? started;
  if (rig) {
    await attempt('report on the databases', () => report(rig, handover, status, task));
    if (status !== 'cancelled') await attempt('cache the state', () => collect(rig, undefined, task));
    await attempt('remove the databases', () => down(rig, jobLog));
  }
  // Whoever cancelled the job is waiting for it to end.
  if (status !== 'cancelled') await attempt('save the caches', () => saveCaches(started ?? current, handover, task));
  await attempt('remove temporary files', () => rmSync(handover.directory, { recursive: true, force: true }));
}
