import type Docker from 'dockerode';
import type { Task } from '../../base/task.ts';
import type { Needs } from './image.ts';
import { inspectImage, loadImage, newestImage, slotOf } from './image-cache.ts';
import { parseReference } from './reference.ts';
import { registryFor } from './registry.ts';

/**
 * Puts an image's layers into the engine, so that `ensureImage` has only to name it. No tag moves, since an earlier step
 * may build or load that name. Resolves to the digest if it fetched anything.
 */
export async function prefetchImage(
  docker: Docker,
  text: string,
  { settings, store, platform }: Needs,
  task: Task,
): Promise<string | undefined> {
  if (await inspectImage(docker, text, platform)) return undefined;
  const reference = parseReference(text);
  const [digest, entry] = await Promise.all([
    reference.digest ?? registryFor(docker, reference, settings.timeout, task, platform).digest(),
    settings.cacheImages === true
      ? slotOf(docker, reference, platform).then((slot) => newestImage(slot, store, task))
      : undefined,
  ]);
  const fits = entry && (entry.digest === digest || digest instanceof Error);
  if (fits && (await loadImage(docker, entry, store, task))) return entry.digest;
  if (typeof digest !== 'string') return undefined;
  return registryFor(docker, { ...reference, digest }, settings.timeout, task, platform).pull();
}
