import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../base/database.ts';
import { describeError, Failure, messageOf } from '../../base/errors.ts';
import { LONGEST_TIMER_MS, type Settings } from '../../base/settings.ts';
import type { Task } from '../../base/task.ts';
import { type Launch, PortTaken, type Program, type Runtime, type Server } from '../../runtimes/runtime.ts';
import { type StateCache, stateCache, whyUncacheable } from '../cache/state.ts';
import { ownerOf } from '../cleanup/owner.ts';
import { databaseOf } from '../connect/connections.ts';
import type { Host } from '../host.ts';
import type { Member } from '../record/record.ts';
import { diagnose } from '../report/diagnosis.ts';
import { newPassword } from './passwords.ts';
import { type Phase, phasesOf } from './phases.ts';
import type { Plan } from './plan.ts';
import { untilReady } from './ready.ts';
import { seed } from './seed.ts';

// Loading a driver blocks this process, so it waits until the runtime has its requests.
const DRIVER_DELAY_MS = 40;

/** One database on its way up. */
export interface Job {
  plan: Plan;
  /** Digests of its inputs, for the state cache. */
  inputs: string[];
  member: Member;
  runtime: Runtime;
  settings: Settings;
  host: Host;
}

interface Running {
  server: Server;
  database: Database;
}

/** Starts a server and works with it. Its exit ends the work at once, and every failure is told with the server's side. */
async function withServer(
  { plan, member, runtime, settings, host }: Job,
  program: Program,
  how: Pick<Launch, 'bootPassword' | 'state' | 'capturing'>,
  firstAnswer: (running: Running, task: Task) => Promise<void>,
  then?: (running: Running, phase: Phase) => Promise<void>,
): Promise<void> {
  const [gone, finished] = [new AbortController(), new AbortController()];
  const phase: Phase = (name, work, limits) =>
    phasesOf(member, host)(name, work, { timeout: settings.timeout, ...limits, signal: gone.signal });
  try {
    const running = await phase('start', async (task) => {
      const { id, spec, password } = member;
      const owner = JSON.stringify(ownerOf(host));
      const launch = { ...how, id, owner, spec, password, restored: how.state !== undefined };
      const [server] = await Promise.all([
        program.start(launch, task),
        sleep(DRIVER_DELAY_MS).then(plan.engine.administration),
      ]);
      server.exited(finished.signal).then(
        () => gone.abort(new Failure('The server exited.')),
        (error) => finished.signal.aborted || gone.abort(error),
      );
      const { host: hostname, port, containerId, startedAt } = server;
      member.address = { host: hostname, port, ports: server.access.ports, containerId, startedAt };
      const started = { server, database: { ...databaseOf(member), access: server.access } };
      await firstAnswer(started, task);
      task.reporter.info(`The server answers at ${server.host}:${server.port}.`);
      return started;
    });
    await then?.(running, phase);
  } catch (error) {
    host.signal.throwIfAborted();
    throw await diagnose(error, member, runtime);
  } finally {
    finished.abort();
  }
}

/** For a server that starts on seeded data. */
async function resume({ engine }: Plan, database: Database, task: Task): Promise<void> {
  const [administration, baseline] = await Promise.all([engine.administration(), engine.baseline?.()]);
  await untilReady(administration, database, database.user, task);
  await baseline?.resume?.(database, task);
}

/** A cache never changes a result, so any trouble with an entry only means a cold start. */
async function startWarm(job: Job, program: Program, cache: StateCache): Promise<boolean> {
  const { member, plan, host } = job;
  try {
    const state = await phasesOf(member, host)('cache', cache.find);
    if (!state) return false;
    const how = { bootPassword: '', state, capturing: false };
    await withServer(job, program, how, ({ database }, task) => resume(plan, database, task));
    return true;
  } catch (error) {
    if (host.signal.aborted || error instanceof PortTaken) throw error;
    host.journal.warn(`${member.spec.name} cannot use its cached state, so it starts cold. ${describeError(error)}`);
    await job.runtime.remove(member.id);
    member.address = undefined;
    return false;
  }
}

async function startCold(job: Job, program: Program, cache: StateCache | undefined): Promise<void> {
  const { plan, member, settings } = job;
  // The first boot's password stays in the container's environment, so it is not the one that stays valid.
  const bootPassword = newPassword();
  const capturing = cache?.writable === true;

  async function setUp({ database }: Running, task: Task): Promise<void> {
    const administration = await plan.engine.administration();
    await untilReady(administration, database, administration.firstLogin(database, bootPassword), task);
    await administration.setUp?.(database, bootPassword, task);
    await untilReady(administration, database, database.user, task);
  }

  async function capture({ server, database }: Running, task: Task): Promise<void> {
    const administration = await plan.engine.administration();
    const volatile = await administration.volatile?.(database, task).catch((error) => {
      task.signal.throwIfAborted();
      return `the administrator cannot tell (${messageOf(error)})`;
    });
    if (volatile) return task.reporter.info(`The state is not cached, as a restart could change it: ${volatile}.`);
    await cache?.capture(server, task);
    await resume(plan, database, task);
  }

  await withServer(job, program, { bootPassword, capturing }, setUp, async (running, phase) => {
    await seed(plan, member, running.database, settings.presets, phase);
    // Stopping, copying and starting may each take their time. A copy that takes longer is only given up.
    const timeout = Math.min(3 * settings.timeout, LONGEST_TIMER_MS);
    if (capturing) await phase('capture', (task) => capture(running, task), { timeout });
  });
}

/** Takes one database from its plan to a seeded server, and fills in its member of the record. */
export async function provision(job: Job): Promise<void> {
  const { member, runtime, settings, host } = job;
  const { program, cacheable } = await phasesOf(member, host)('image', async (task) => {
    const obtained = await runtime.obtain(member.spec, { ...host, settings }, task);
    const why = whyUncacheable(member, obtained, settings);
    if (why && settings.cacheState) task.reporter.info(`The state is not cached: ${why}.`);
    return { program: obtained, cacheable: why === undefined };
  });
  member.imageCacheHit = program.cacheHit;
  member.uncached = program.uncached;
  const cache = cacheable ? stateCache(member, program.identity, job.inputs, settings, host) : undefined;
  member.stateCacheHit = cache !== undefined && (await startWarm(job, program, cache));
  if (!member.stateCacheHit) await startCold(job, program, cache);
}
