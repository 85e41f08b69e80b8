import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { Failure, messageOf } from '../../base/errors.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import type { ContainerFile, ContainerPlan } from '../../engines/container.ts';
import { engineNamed } from '../../engines/index.ts';
import { TLS_SOURCE } from '../../engines/tls.ts';
import { type Launch, PortTaken, type Server } from '../runtime.ts';
import { archiveOf, putArchive } from './archive.ts';
import { engineFailure } from './client.ts';
import { logOf, patience, untilExit } from './containers.ts';
import type { Placement, Reach } from './network.ts';
import { aliasesOf, containerName, containerOptions, type Image } from './options.ts';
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
  spec: DatabaseSpec,
  signal: AbortSignal,
): Promise<Reach & { startedAt: string }> {
  for (const deadline = performance.now() + PUBLISHING_MS; ; await sleep(25)) {
    const inspection = await container.inspect({ abortSignal: signal });
    if (!inspection.State.Running && spec.service && spec.engine === 'generic')
      return { host: '', ports: {}, startedAt: inspection.State.StartedAt };
    if (!inspection.State.Running) throw new Failure('The container ended as soon as it started.');
    try {
      return { ...placement.reach(inspection, plan.ports, spec), startedAt: inspection.State.StartedAt };
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

async function textsFor(launch: Launch, { host = 'localhost' }: Placement): Promise<ContainerFile[]> {
  const names = ['localhost', '127.0.0.1', '::1', host, containerName(launch), ...aliasesOf(launch.spec)];
  const tls = Object.entries((await launch.certify?.(names)) ?? {}).map(
    ([name, text]) => [`${TLS_SOURCE}/${name}`, text] as const,
  );
  return [...Object.entries({ ...launch.spec.service?.texts, ...launch.spec.texts }), ...tls].map(
    ([path, content]) => ({
      path,
      content,
      mode: 0o644,
    }),
  );
}

async function run(docker: Docker, image: Image, placement: Placement, launch: Launch, task: Task): Promise<Server> {
  const { signal } = task;
  const own = engineNamed(launch.spec.engine).container(launch, image.facts);
  const plan = { ...own, ports: [...new Set([...own.ports, ...(launch.spec.ports ?? [])])] };
  signal.throwIfAborted();
  const mounts = plan.dataDirectory ? [await dataMount(docker, plan.dataDirectory, launch)] : [];
  const { platform } = launch.spec;
  // Not ended by the signal: the engine would go on to create a container that no clean-up finds in time.
  const container = await docker.createContainer({
    // Without this split, dockerode repeats the options in the URL, passwords included.
    _query: { name: containerName(launch), ...(platform && { platform }) },
    _body: containerOptions(plan, image, placement, launch, mounts),
    ...patience(),
  } as Docker.ContainerCreateOptions);
  if (launch.spec.files) await (await import('./files.ts')).copyFiles(container, launch.spec, plan, signal);
  const files = [...(await textsFor(launch, placement)), ...(plan.files ?? [])];
  if (files.length > 0) await putArchive(container, '/', archiveOf(files, '/'), signal);
  if (placement.network && launch.network) {
    await docker
      .getNetwork(launch.network)
      .connect({ Container: container.id, EndpointConfig: { Aliases: aliasesOf(launch.spec) } });
  }
  await container.start({ abortSignal: signal });
  const [{ host, ports, startedAt }] = await Promise.all([
    addressOf(container, placement, plan, launch.spec, signal),
    launch.state && restore(container, plan, launch.spec, launch.state, signal),
  ]);
  return {
    host,
    port: ports[plan.ports[0] ?? 0] ?? 0,
    containerId: container.id,
    startedAt,
    administrator: plan.administrator,
    access: { ports, log: async () => text(await logOf(docker, container)), healthcheck: image.facts.healthcheck },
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
    const { service, bindings } = launch.spec;
    if (service?.containerName && /name .* already in use/.test(messageOf(cause))) {
      const hint = 'Stop and remove it, as with `docker compose down`.';
      throw new Failure(`Another container has the name ${service.containerName}.`, { hint, cause });
    }
    const named = bindings?.find(({ published }) => messageOf(cause).includes(`:${published}`)) ?? bindings?.[0];
    const port = launch.spec.port ?? Number(named?.published);
    throw port && TAKEN.test(messageOf(cause))
      ? new PortTaken(port, cause)
      : engineFailure('start the container', cause);
  }
}
