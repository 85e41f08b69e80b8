import { messageOf } from '../../base/errors.ts';
import { LONGEST_TIMER_MS } from '../../base/settings.ts';
import type { Task } from '../../base/task.ts';
import type { Capturing, Survey } from '../../engines/capabilities.ts';
import type { Stash } from '../../runtimes/runtime.ts';
import type { Job, Running } from '../start/job.ts';
import { untilReady } from '../start/ready.ts';
import { slotOf } from './key.ts';
import { DEPTHS, describeDepth, type Layer, type Layers, layerAt } from './layers.ts';
import { entryName } from './lookup.ts';
import type { Origin } from './state.ts';
import { writeTicket } from './tickets.ts';

/** Keeps the database's present state as the layer of this depth, if it can. Trouble is a warning. */
export type Keep = (depth: number) => Promise<void>;

function whyElsewhere({ folders }: Survey, dataDirectory: string | undefined): string | undefined {
  const stray = dataDirectory && folders.find((folder) => !`${folder}/`.startsWith(`${dataDirectory}/`));
  return stray ? `the server keeps data in ${stray}, outside ${dataDirectory}` : undefined;
}

/**
 * Call it before any script of this start has run. The data is only stashed here, beside the server: `collect` makes the
 * entries once the job has its databases.
 */
export async function keeper(job: Job, running: Running, layers: Layers, origin: Origin | undefined): Promise<Keep> {
  const { plan, member, settings, host } = job;
  const { server, database, phase } = running;
  const administration = await plan.engine.administration();
  const { capturing } = administration;
  const born = origin?.born || Date.now();
  let reached = origin?.depth ?? -1;
  const signal = AbortSignal.any([host.signal, AbortSignal.timeout(settings.timeout)]);
  let before = await capturing?.survey(database, { reporter: host.journal, signal }).catch((error) => {
    host.journal.info(`The state of ${plan.spec.name} is not cached: ${messageOf(error)}`);
    return undefined;
  });

  async function whyNot(engine: Capturing, survey: Survey, task: Task): Promise<string | undefined> {
    const elsewhere = whyElsewhere(survey, server.dataDirectory);
    if (elsewhere) return `: ${elsewhere}`;
    const volatile = await engine.volatile(database, survey, task).catch((error) => {
      task.signal.throwIfAborted();
      return `the administrator cannot tell (${messageOf(error)})`;
    });
    return volatile && `, as a restart could change it: ${volatile}`;
  }

  async function stash(engine: Capturing, layer: Layer, task: Task): Promise<void> {
    let copied: Stash | undefined;
    const copy = async (): Promise<void> => {
      copied = await server.stash(settings.timeout, task);
    };
    const notes = await (engine.hold ? engine.hold(database, copy, task) : copy());
    if (!copied) return;
    const timeless = layer.depth === DEPTHS.server && !copied.scripted;
    const name = entryName(layer, timeless ? 0 : born);
    writeTicket(host.stateDirectory, member, { stash: copied, slot: slotOf(plan.spec), key: layer.key, name, notes });
    task.reporter.info(`Copied ${describeDepth(layer.depth, plan)} for the cache.`);
  }

  async function capture(engine: Capturing, survey: Survey, layer: Layer, task: Task): Promise<void> {
    const why = await whyNot(engine, survey, task);
    if (why) return task.reporter.info(`The state is not cached${why}.`);
    await stash(engine, layer, task).catch((error) => {
      task.signal.throwIfAborted();
      before = undefined;
      task.reporter.warn(`The state is not cached. ${messageOf(error)}`);
    });
    if (engine.hold) return;
    await untilReady(administration, database, database.user, task);
    if (layer.depth === DEPTHS.seeded) await (await plan.engine.baseline?.())?.resume?.(database, task);
  }

  return async (depth) => {
    const [layer, survey] = [layerAt(layers, depth), before];
    if (!capturing || !survey || !layer || depth <= reached) return;
    if (capturing.seededOnly && depth !== DEPTHS.seeded) return;
    reached = depth;
    // Stopping, copying and starting may each take their time. A copy that takes longer is only given up.
    const timeout = Math.min(3 * settings.timeout, LONGEST_TIMER_MS);
    await phase('capture', (task) => capture(capturing, survey, layer, task), { timeout });
  };
}
