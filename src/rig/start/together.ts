import { once } from 'node:events';
import { describeError, Failure } from '../../base/errors.ts';
import type { Runtime } from '../../runtimes/runtime.ts';
import { ownerOf } from '../cleanup/owner.ts';
import type { Host } from '../host.ts';
import type { Rig } from '../record/record.ts';
import { diagnose } from '../report/diagnosis.ts';
import type { Job } from './job.ts';
import { provision } from './provision.ts';

type Stage = 'started' | 'migrated' | 'ready';

/** One database's place among those that start together. */
export interface Turn {
  /** Resolves when it may start, to the network that it joins. */
  begin(): Promise<string | undefined>;
  started(): void;
  /** Lets its one-shot services run, and resolves when they have. */
  initialise(): Promise<void>;
}

async function openNetwork(rig: Rig, runtime: Runtime, host: Host): Promise<string | undefined> {
  if (!rig.network) return undefined;
  try {
    await runtime.openNetwork?.(rig.network, JSON.stringify(ownerOf(host)), host.job, {
      reporter: host.journal,
      signal: host.signal,
    });
  } catch (error) {
    if (rig.members.some(({ spec }) => spec.service)) throw error;
    // An engine has addresses for about 30 networks.
    host.journal.warn(`The servers get no network of their own. ${describeError(error)}`);
    rig.network = undefined;
  }
  return rig.network;
}

/** A service without a healthcheck counts as ready once it has started, and may have failed since. */
async function checkStillWell({ member, runtime }: Omit<Job, 'turn'>): Promise<void> {
  if (!member.spec.service || !(await runtime.condition(member.id))?.exitCode) return;
  throw await diagnose(new Failure('The server exited.'), member, runtime);
}

/** Starts each database as soon as those that it depends on allow. The first failure ends the others. */
export async function provisionAll(rig: Rig, jobs: Omit<Job, 'turn'>[], runtime: Runtime, host: Host): Promise<void> {
  const failed = new AbortController();
  const signal = AbortSignal.any([host.signal, failed.signal]);
  const network = openNetwork(rig, runtime, host);
  const [events, reached] = [new EventTarget(), new Set<string>()];
  const specOf = new Map(rig.members.map(({ spec }) => [spec.name, spec]));

  function reach(name: string, ...stages: Stage[]): void {
    for (const event of stages.map((stage) => `${name} ${stage}`)) {
      reached.add(event);
      events.dispatchEvent(new Event(event));
    }
  }
  async function until(name: string, stage: Stage): Promise<void> {
    if (!reached.has(`${name} ${stage}`)) await once(events, `${name} ${stage}`, { signal });
  }
  function turnOf({ name, service }: Job['member']['spec']): Turn {
    // A database's server restarts and changes its passwords on the way, so nothing starts before it is seeded.
    const stageOf = ([other, asked]: [string, Stage]): Stage =>
      specOf.get(other)?.service?.initialisers?.includes(name)
        ? 'migrated'
        : specOf.get(other)?.engine === 'generic'
          ? asked
          : 'ready';
    return {
      async begin(): Promise<string | undefined> {
        await Promise.all(Object.entries(service?.after ?? {}).map((pair) => until(pair[0], stageOf(pair))));
        return network;
      },
      started: () => reach(name, 'started'),
      async initialise(): Promise<void> {
        reach(name, 'migrated');
        await Promise.all((service?.initialisers ?? []).map((other) => until(other, 'ready')));
      },
    };
  }

  const errors: unknown[] = [];
  const fail =
    (name: string) =>
    (error: unknown): void => {
      errors.push(error);
      failed.abort(new Failure(`Stopped because ${name} failed.`));
    };
  await Promise.all([
    network.catch(fail('the network')),
    ...jobs.map((job) =>
      provision({ ...job, host: { ...host, signal }, turn: turnOf(job.plan.spec) }).then(
        () => reach(job.plan.spec.name, 'started', 'migrated', 'ready'),
        fail(job.plan.spec.name),
      ),
    ),
  ]);
  host.signal.throwIfAborted();
  if (errors.length > 0) throw errors[0];
  await Promise.all(jobs.map(checkStillWell));
}
