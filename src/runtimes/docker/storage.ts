import type Docker from 'dockerode';
import type { Launch } from '../runtime.ts';
import { isPodman, statusOf } from './client.ts';
import { patience, SERVER_LABEL } from './containers.ts';

const volumeOf = (id: string): string => `dbrig-${id}`;

/**
 * A tmpfs behind a volume, because the archive API cannot see into a plain tmpfs mount. It is anonymous, and so goes with
 * its container, except on Podman, which would drop an anonymous one's options.
 */
export async function dataMount(
  docker: Docker,
  target: string,
  { spec, id, restored }: Launch,
): Promise<Docker.MountSettings> {
  const inMemory = spec.storage === 'memory';
  // Without a size, the kernel allows half of the memory.
  const Options = inMemory
    ? { type: 'tmpfs', device: 'tmpfs', ...(spec.storageLimit && { o: `size=${spec.storageLimit}` }) }
    : ({} as Record<string, string>);
  const Labels = { [SERVER_LABEL]: id };
  const named = inMemory && (await isPodman());
  if (named) await docker.createVolume({ Name: volumeOf(id), DriverOpts: Options, Labels, ...patience() });
  return {
    Type: 'volume',
    Source: named ? volumeOf(id) : '',
    Target: target,
    VolumeOptions: { NoCopy: inMemory || restored, Labels, DriverConfig: { Name: 'local', Options } },
  };
}

/** For a server whose container is gone. */
export async function removeStorage(docker: Docker, id: string): Promise<void> {
  if (!(await isPodman())) return;
  await docker
    .getVolume(volumeOf(id))
    .remove(patience())
    .catch((error) => {
      if (statusOf(error) !== 404) throw error;
    });
}
