import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import type Docker from 'dockerode';
import { engineFailure, statusOf } from './client.ts';

// The mount point counts too: a host's own table can list the folders of every container on it.
const NETWORK_FILE = /\/([0-9a-f]{64})\/(?:userdata\/)?(hostname|hosts|resolv\.conf) \/etc\/\2 /;

/** Docker and Podman mount a container's network files from a folder that is named after it. */
export function containerIdIn(mountTable: string, host: string): string | undefined {
  return NETWORK_FILE.exec(mountTable)?.[1] ?? /^[0-9a-f]{12}$/.exec(host)?.[0];
}

/** The container that this process seems to run in. It asks no engine. */
export function ownContainerId(): string | undefined {
  try {
    return containerIdIn(readFileSync('/proc/self/mountinfo', 'utf8'), hostname());
  } catch {
    return undefined;
  }
}

/** The container whose network this one uses: usually itself. Absent if another engine runs it. */
export async function networkOwner(
  docker: Docker,
  id: string,
  signal: AbortSignal,
): Promise<Docker.ContainerInspectInfo | undefined> {
  try {
    const container = await docker.getContainer(id).inspect({ abortSignal: signal });
    const other = /^container:(.+)/.exec(container.HostConfig.NetworkMode ?? '')?.[1];
    return other ? await networkOwner(docker, other, signal) : container;
  } catch (error) {
    signal.throwIfAborted();
    if (statusOf(error) === 404) return undefined;
    throw engineFailure('inspect the container that dbrig runs in', error);
  }
}
