import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { Program, Server } from '../../runtimes/runtime.ts';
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

  const network = await job.turn.begin();
  const certify = member.spec.tls
    ? async (names: string[]) => (await import('./certificates.ts')).certify(member, host.stateDirectory, names)
    : undefined;

  /** A service may be one that does its work and ends. */
  async function watch(server: Server): Promise<void> {
    await server.exited(finished.signal);
    const mayEnd = member.spec.service && member.spec.engine === 'generic';
    if (!mayEnd || (await runtime.condition(member.id))?.exitCode !== 0) throw new Failure('The server exited.');
  }

  async function start(task: Task): Promise<Running> {
    const { id, spec, password } = member;
    // The first boot's password stays in the container's environment, so it is not the one that stays valid.
    const bootPassword = spec.service?.bootPassword ?? (origin ? '' : newPassword());
    const boot = { spec, password, bootPassword, restored: origin !== undefined };
    const [server] = await Promise.all([
      program.start(
        { ...boot, id, owner: JSON.stringify(ownerOf(host)), state: origin?.state, capturing, network, certify },
        task,
      ),
      sleep(DRIVER_DELAY_MS).then(plan.engine.administration),
    ]);
    const ended = watch(server).catch((error) => finished.signal.aborted || gone.abort(error));
    job.turn.started();
    const { host: hostname, port, containerId, startedAt, access } = server;
    member.address = { host: hostname, port, ports: access.ports, containerId, startedAt };
    member.administrator = server.administrator;
    const database = { ...databaseOf(member), access };
    if (spec.service?.oneShot) {
      await Promise.race([ended, once(task.signal, 'abort')]);
      task.signal.throwIfAborted();
      task.reporter.info('It has ended well.');
      return { server, database, phase };
    }
    await (origin ? revive(job, database, origin, task) : setUp(job, database, bootPassword, task));
    member.facts = await (await plan.engine.administration()).facts?.(database, task);
    task.reporter.info(port ? `The server answers at ${hostname}:${port}.` : 'It has started.');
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
