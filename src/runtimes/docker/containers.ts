import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type Docker from 'dockerode';
import type { Condition, Tenant } from '../runtime.ts';
import { engineFailure, statusOf } from './client.ts';
import { get } from './messages.ts';

export const SERVER_LABEL = 'dbrig.server';
export const OWNER_LABEL = 'dbrig.owner';
/** The container's name, where the user chose it. */
export const NAME_LABEL = 'dbrig.name';
export const NEIGHBOUR_LABEL = 'dbrig.neighbour';

const FRAME_HEADER = 8;
// Clean-up has no signal of its own, and must end even if the engine hangs.
const PATIENCE_MS = 60_000;

export const patience = (): { abortSignal: AbortSignal } => ({ abortSignal: AbortSignal.timeout(PATIENCE_MS) });

/** An image that was committed from a server passes its labels on to containers that are not dbrig's. */
function isServer({ Names, Labels }: Docker.ContainerInfo, id: string): boolean {
  return Names.some((name) => name.endsWith(`-${id}`) || name === `/${Labels[NAME_LABEL]}`);
}

function labelled(docker: Docker, ...label: string[]): Promise<Docker.ContainerInfo[]> {
  return docker.listContainers({ all: true, filters: { label }, ...patience() });
}

/** Acts on the container of a server. The result is absent if there is none, or no longer. */
export async function withContainer<T>(
  docker: Docker,
  id: string,
  action: string,
  use: (container: Docker.Container) => Promise<T>,
): Promise<T | undefined> {
  try {
    const found = (await labelled(docker, `${SERVER_LABEL}=${id}`)).find((info) => isServer(info, id));
    return found && (await use(docker.getContainer(found.Id)));
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw engineFailure(action, error);
  }
}

export async function conditionOf(container: Docker.Container): Promise<Condition> {
  const { State } = await container.inspect(patience());
  return {
    running: State.Running,
    exitCode: State.Running ? undefined : State.ExitCode,
    outOfMemory: State.OOMKilled,
    startedAt: State.StartedAt,
  };
}

async function hasStopped(container: Docker.Container): Promise<boolean> {
  return conditionOf(container).then(
    ({ running }) => !running,
    (error) => statusOf(error) === 404,
  );
}

export async function isStranded(docker: Docker, labels: Record<string, string>): Promise<boolean> {
  const neighbour = labels[NEIGHBOUR_LABEL];
  return Boolean(neighbour && (await hasStopped(docker.getContainer(neighbour))));
}

export async function tenantsOf(docker: Docker): Promise<Tenant[]> {
  const found = await labelled(docker, SERVER_LABEL, OWNER_LABEL);
  const own = found.filter((info) => isServer(info, info.Labels[SERVER_LABEL] ?? ''));
  return Promise.all(
    own.map(async ({ Labels, State }) => {
      return {
        id: Labels[SERVER_LABEL] ?? '',
        owner: Labels[OWNER_LABEL] ?? '',
        running: State === 'running',
        stranded: await isStranded(docker, Labels),
      };
    }),
  );
}

/** The answer is read as a stream, since dockerode's own `wait` never settles if the engine goes away. */
export async function untilExit(docker: Docker, { id }: Docker.Container, abortSignal: AbortSignal): Promise<void> {
  try {
    const answer = await get<Readable>(docker, `/containers/${id}/wait`, {
      method: 'POST',
      isStream: true,
      abortSignal,
    });
    await finished(answer.resume());
  } catch (error) {
    throw engineFailure('watch the container', error);
  }
}

/** The log's frames without their headers. A container with a terminal has one stream, without frames. */
async function* unframed(stream: Readable): AsyncIterable<Uint8Array> {
  let [rest, framed]: [Buffer, boolean | undefined] = [Buffer.alloc(0), undefined];
  for await (const chunk of stream) {
    rest = Buffer.concat([rest, chunk]);
    if (rest.length >= FRAME_HEADER) framed ??= rest.readUInt32LE(0) <= 2;
    const pieces: Buffer[] = [];
    let start = 0;
    while (framed && start + FRAME_HEADER <= rest.length) {
      const end = start + FRAME_HEADER + rest.readUInt32BE(start + 4);
      if (end > rest.length) break;
      pieces.push(rest.subarray(start + FRAME_HEADER, end));
      start = end;
    }
    yield framed === false ? rest : Buffer.concat(pieces);
    rest = rest.subarray(framed === false ? rest.length : start);
  }
  if (!framed) yield rest;
}

/** Both output streams, in the order they were written. `since` is in seconds. */
export async function logOf(docker: Docker, { id }: Docker.Container, since = 0): Promise<AsyncIterable<Uint8Array>> {
  const options = { stdout: true, stderr: true, ...(since && { since: since.toFixed(3) }) };
  return unframed(await get<Readable>(docker, `/containers/${id}/logs?`, { options, isStream: true, ...patience() }));
}

export async function removeContainer(container: Docker.Container): Promise<void> {
  try {
    await container.remove({ force: true, v: true, ...patience() });
  } catch (error) {
    if (statusOf(error) !== 409) throw error;
    // Another process is removing it.
    await container.wait({ condition: 'removed', ...patience() });
  }
}
