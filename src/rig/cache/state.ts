import { formatDuration } from '../../base/format.ts';
import type { Settings } from '../../base/settings.ts';
import type { Task } from '../../base/task.ts';
import type { Program } from '../../runtimes/runtime.ts';
import type { Job } from '../start/job.ts';
import { type Entry, readEntry } from './entry.ts';
import { slotOf } from './key.ts';
import { DEPTHS, describeDepth, type Layers } from './layers.ts';
import { lookUp } from './lookup.ts';

/** Cached data that a server can start from. */
export interface Origin extends Entry {
  depth: number;
  /** As in `Match`. */
  born: number;
}

/** Why a database's states are neither looked for nor saved. */
export function whyUncacheable(program: Program, settings: Settings): string | undefined {
  if (!settings.cacheState) return '"cache-state" is off';
  return program.restartable ? undefined : 'this server cannot start from captured data';
}

/** Fetches the deepest cached state that the database's inputs still lead to. */
export async function findOrigin(
  { plan, settings, host }: Job,
  layers: Layers,
  task: Task,
): Promise<Origin | undefined> {
  const slot = slotOf(plan.spec);
  const { match, miss = 'the entry could not be fetched' } = await lookUp(
    host.store,
    slot,
    layers,
    settings.cacheMaxAge,
    task,
  );
  const fetched = match && (await host.store.restore(slot, match.name, task));
  if (!match || !fetched) {
    task.reporter.info(`Starting cold: ${miss}.`);
    return undefined;
  }
  const { layer, born } = match;
  const age = formatDuration(Math.max(Date.now() - born, 0));
  const whole = layer.depth === DEPTHS.seeded;
  task.reporter.info(
    whole
      ? `Starting from the state that was cached ${age} ago.`
      : `Starting from the cache, with ${describeDepth(layer.depth, plan)}: ${miss}.`,
  );
  return { ...(await readEntry(fetched.file, layer.key)), depth: layer.depth, born };
}
