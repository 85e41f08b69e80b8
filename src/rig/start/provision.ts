import { describeError } from '../../base/errors.ts';
import { PortTaken, type Program } from '../../runtimes/runtime.ts';
import { keeper } from '../cache/capture.ts';
import { DEPTHS, describeDepth, type Layers, layersOf } from '../cache/layers.ts';
import { findOrigin, type Origin, whyUncacheable } from '../cache/state.ts';
import type { Job } from './job.ts';
import { phasesOf } from './phases.ts';
import { seed } from './seed.ts';
import { withServer } from './server.ts';

/** Starts a server on the cached data, if there is any, and runs the rest. */
function startFrom(job: Job, program: Program, layers: Layers | undefined, origin?: Origin): Promise<void> {
  const { plan, member, settings, host } = job;
  const whole = origin?.depth === DEPTHS.seeded;
  const capturing = layers !== undefined && !whole && settings.cacheState === true && host.store.writable;
  return withServer(job, program, { origin, capturing }, async (running) => {
    member.reused = origin && describeDepth(origin.depth, plan);
    member.stateCacheHit = whole;
    if (whole) return;
    const keep = capturing ? await keeper(job, running, layers, origin) : undefined;
    await seed(job, running, origin?.depth ?? DEPTHS.server, keep);
  });
}

/** A cache never changes a result, so any trouble with an entry only means a cold start. */
async function startWarm(job: Job, program: Program, layers: Layers): Promise<boolean> {
  const { member, host } = job;
  try {
    const origin = await phasesOf(member, host)('cache', (task) => findOrigin(job, layers, task));
    if (origin) await startFrom(job, program, layers, origin);
    return origin !== undefined;
  } catch (error) {
    if (host.signal.aborted || error instanceof PortTaken || member.reused) throw error;
    host.journal.warn(`${member.spec.name} cannot use its cached state, so it starts cold. ${describeError(error)}`);
    await job.runtime.remove(member.id);
    member.address = undefined;
    return false;
  }
}

/** Takes one database from its plan to a seeded server, and fills in its member of the record. */
export async function provision(job: Job): Promise<void> {
  const { plan, member, runtime, settings, host } = job;
  const { program, layers } = await phasesOf(member, host)('image', async (task) => {
    const obtained = await runtime.obtain(member.spec, { ...host, settings }, task);
    const why = whyUncacheable(obtained, settings);
    if (why && settings.cacheState) task.reporter.info(`The state is not cached: ${why}.`);
    return { program: obtained, layers: why ? undefined : layersOf(plan, obtained.identity, job.digests) };
  });
  member.imageCacheHit = program.cacheHit;
  member.uncached = program.uncached;
  if (!layers || !(await startWarm(job, program, layers))) await startFrom(job, program, layers);
}
