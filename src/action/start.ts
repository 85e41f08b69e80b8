import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as core from '@actions/core';
import { interruption } from '../base/interruption.ts';
import type { Config } from '../base/settings.ts';
import { loadConfig } from '../config/load.ts';
import { writeLauncher } from '../rig/connect/launcher.ts';
import { cacheDirectory } from '../rig/record/directories.ts';
import { type Rig, readRig } from '../rig/record/record.ts';
import { up } from '../rig/up.ts';
import { bundle } from './bundles.ts';
import { actionsCache } from './cache.ts';
import { type Handover, handOver, keepRecord, stateDirectoryOf } from './handover.ts';
import { artifactOptions, jobContainer, readInputs } from './inputs.ts';
import { groupedJournal } from './journal.ts';
import { reportFailure } from './log.ts';
import { publish } from './outputs.ts';
import { endPrefetch, joinFetch, prefetchOfJob } from './prefetch/handle.ts';
import { writeSummary } from './summary.ts';
import type { Toolkit } from './toolkit/run.ts';

async function bringUp(config: Config, handover: Handover, toolkit: Toolkit, signal: AbortSignal): Promise<Rig> {
  const journal = groupedJournal();
  const prefetch = prefetchOfJob();
  const prefetched = prefetch && joinFetch.bind(undefined, prefetch);
  const store = actionsCache(handover, toolkit, prefetched);
  const directories = { stateDirectory: stateDirectoryOf(handover), cacheDirectory: cacheDirectory() };
  try {
    return await up(config, {
      ...directories,
      lifetime: 'job',
      store,
      journal,
      signal,
      job: jobContainer(),
      prefetched,
    });
  } finally {
    journal.end();
    store.close();
    if (prefetch) await endPrefetch(prefetch);
  }
}

/** The main step. */
export async function start(toolkit: Toolkit): Promise<void> {
  const signal = interruption();
  const directory = join(process.env.RUNNER_TEMP || tmpdir(), `dbrig-${randomBytes(6).toString('hex')}`);
  let handover: Handover | undefined;
  try {
    const artifact = artifactOptions();
    const config = await loadConfig(readInputs(), process.env.GITHUB_WORKSPACE || process.cwd());
    const { logs, snapshot, snapshotLimit, timeout } = config.settings;
    handover = { directory, artifact, logs, snapshot, snapshotLimit, timeout };
    handOver(handover);
    const rig = await bringUp(config, handover, toolkit, signal);
    keepRecord(handover, rig);
    publish(rig);
    writeLauncher(join(directory, 'bin'), bundle('cli'));
    core.addPath(join(directory, 'bin'));
    await writeSummary(rig.members);
  } catch (error) {
    process.exitCode = 1;
    reportFailure(error);
    await writeSummary((handover && readRig(stateDirectoryOf(handover))?.members) ?? [], error);
  }
}
