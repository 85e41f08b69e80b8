import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { Failure, messageOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { ContainerPlan } from '../../engines/container.ts';
import { engineNamed } from '../../engines/index.ts';
import { type Launch, PortTaken, type Server } from '../runtime.ts';
import { archiveOf, putArchive } from './archive.ts';
import { engineFailure } from './client.ts';
import { logOf, patience, untilExit } from './containers.ts';
import type { Placement, Reach } from './network.ts';
import { containerOptions, type Image } from './options.ts';
import { restore } from './restore.ts';
import { stasher } from './stash.ts';
import { dataMount } from './storage.ts';

const PUBLISHING_MS = 10_000;
const TAKEN = /port is already allocated|address already in use|ports are not available/i;

/** Some engines, Docker Desktop among them, report a container's ports a moment after its start. */
async function addressOf(
  container: Docker.Container,
  placement: Placement,
  plan: ContainerPlan,
  signal: AbortSignal,
): Promise<Reach & { startedAt: string }> {
  for (const deadline = performance.now() + PUBLISHING_MS; ; await sleep(25)) {
    const inspection = await container.inspect({ abortSignal: signal });
    if (!inspection.State.Running) throw new Failure('The container ended as soon as it started.');
    try {
      return { ...placement.reach(inspection, plan.ports), startedAt: inspection.State.StartedAt };
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

async function run(docker: Docker, image: Image, placement: Placement, launch: Launch, task: Task): Promise<Server> {
  const { signal } = task;
  const plan = engineNamed(launch.spec.engine).container(launch, image.facts);
  signal.throwIfAborted();
  const mounts = plan.dataDirectory ? [await dataMount(docker, plan.dataDirectory, launch)] : [];
  const { platform } = launch.spec;
  // Not ended by the signal: the engine would go on to create a container that no clean-up finds in time.
  const container = await docker.createContainer({
    // Without this split, dockerode repeats the options in the URL, passwords included.
    _query: { name: `dbrig-${launch.spec.name}-${launch.id}`, ...(platform && { platform }) },
    _body: containerOptions(plan, image, placement, launch, mounts),
    ...patience(),
  } as Docker.ContainerCreateOptions);
  if (launch.spec.files) await (await import('./files.ts')).copyFiles(container, launch.spec, plan, signal);
  if (plan.files?.length) await putArchive(container, '/', archiveOf(plan.files, '/'), signal);
  await container.start({ abortSignal: signal });
  const [{ host, ports, startedAt }] = await Promise.all([
    addressOf(container, placement, plan, signal),
    launch.state && restore(container, plan, launch.spec, launch.state, signal),
  ]);
  return {
    host,
    port: ports[plan.ports[0] ?? 0] ?? 0,
    containerId: container.id,
    startedAt,
    administrator: plan.administrator,
    access: { ports, log: () => logOf(container) },
    exited: (until) => untilExit(docker, container, until),
    dataDirectory: plan.dataDirectory,
    stash: stasher(container, plan, launch.spec),
  };
}

/** A start that fails leaves its container for `Runtime.log` and `Runtime.remove`. */
export async function startServer(
  docker: Docker,
  image: Image,
  placement: Placement,
  launch: Launch,
  task: Task,
): Promise<Server> {
  try {
    return await run(docker, image, placement, launch, task);
  } catch (cause) {
    task.signal.throwIfAborted();
    const { port } = launch.spec;
    throw port && TAKEN.test(messageOf(cause))
      ? new PortTaken(port, cause)
      : engineFailure('start the container', cause);
  }
}
