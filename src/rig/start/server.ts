import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { Program } from '../../runtimes/runtime.ts';
import { DEPTHS } from '../cache/layers.ts';
import type { Origin } from '../cache/state.ts';
import { ownerOf } from '../cleanup/owner.ts';
import { databaseOf } from '../connect/connections.ts';
import { diagnose } from '../report/diagnosis.ts';
import type { Job, Running } from './job.ts';
import { newPassword } from './passwords.ts';
import { type Phase, phasesOf } from './phases.ts';
import { untilReady } from './ready.ts';

// Loading a driver blocks this process, so it waits until the runtime has its requests.
const DRIVER_DELAY_MS = 40;

async function setUp({ plan }: Job, database: Database, bootPassword: string, task: Task): Promise<void> {
  const administration = await plan.engine.administration();
  await untilReady(administration, database, administration.firstLogin(database, bootPassword), task);
  await administration.setUp?.(database, bootPassword, task);
  await untilReady(administration, database, database.user, task);
}

async function revive({ plan }: Job, database: Database, { notes, depth }: Origin, task: Task): Promise<void> {
  const [administration, baseline] = await Promise.all([plan.engine.administration(), plan.engine.baseline?.()]);
  await untilReady(administration, database, database.user, task);
  await administration.capturing?.revive?.(database, notes, task);
  if (depth === DEPTHS.seeded) await baseline?.resume?.(database, task);
}

/**
 * Starts a server, new or on cached data, and works with it. Its exit ends the work at once, and every failure is told
 * with the server's side.
 */
export async function withServer(
  job: Job,
  program: Program,
  { origin, capturing }: { origin: Origin | undefined; capturing: boolean },
  work: (running: Running) => Promise<void>,
): Promise<void> {
  const { plan, member, runtime, settings, host } = job;
  const [gone, finished] = [new AbortController(), new AbortController()];
  const phases = phasesOf(member, host);
  const phase: Phase = (name, part, limits) =>
    phases(name, part, { timeout: settings.timeout, ...limits, signal: gone.signal });

  async function start(task: Task): Promise<Running> {
    const { id, spec, password } = member;
    // The first boot's password stays in the container's environment, so it is not the one that stays valid.
    const bootPassword = origin ? '' : newPassword();
    const boot = { spec, password, bootPassword, restored: origin !== undefined };
    const [server] = await Promise.all([
      program.start({ ...boot, id, owner: JSON.stringify(ownerOf(host)), state: origin?.state, capturing }, task),
      sleep(DRIVER_DELAY_MS).then(plan.engine.administration),
    ]);
    server.exited(finished.signal).then(
      () => gone.abort(new Failure('The server exited.')),
      (error) => finished.signal.aborted || gone.abort(error),
    );
    const { host: hostname, port, containerId, startedAt, access } = server;
    member.address = { host: hostname, port, ports: access.ports, containerId, startedAt };
    member.administrator = server.administrator;
    const database = { ...databaseOf(member), access };
    await (origin ? revive(job, database, origin, task) : setUp(job, database, bootPassword, task));
    task.reporter.info(`The server answers at ${hostname}:${port}.`);
    return { server, database, phase };
  }

  try {
    await work(await phase('start', start));
  } catch (error) {
    host.signal.throwIfAborted();
    throw await diagnose(error, member, runtime);
  } finally {
    finished.abort();
  }
}
