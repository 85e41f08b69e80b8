import type Docker from 'dockerode';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { Surroundings } from '../runtime.ts';
import { type CachedImage, inspectImage, loadImage, newestImage, slotOf, type UncachedImage } from './image-cache.ts';
import { parseReference, type Reference } from './reference.ts';
import { RegistryOutage, registryFor } from './registry.ts';

export { keepImage } from './image-cache.ts';

export interface Image {
  /** Containers are created from its `Id`: a pinned image from the cache has no name. */
  inspection: Docker.ImageInspectInfo;
  cacheHit: boolean;
  uncached?: UncachedImage | undefined;
}

type Needs = Pick<Surroundings, 'settings' | 'store'>;

const underway = new Map<string, Promise<Image>>();

async function fetchImage(
  docker: Docker,
  reference: Reference,
  { settings, store }: Needs,
  task: Task,
): Promise<Image> {
  const registry = registryFor(docker, reference, settings.timeout, task);
  const slot = settings.cacheImages ? await slotOf(docker, reference) : undefined;
  const findEntry = async (): Promise<CachedImage | undefined> => (slot ? newestImage(slot, store, task) : undefined);
  let unusable: string | undefined;

  async function fromCache(entry: CachedImage): Promise<Image | undefined> {
    const inspection = await loadImage(docker, entry, store, task);
    if (!inspection) unusable = entry.name;
    return inspection && { inspection, cacheHit: true };
  }

  async function fromRegistry(): Promise<Image> {
    const digest = await registry.pull();
    const inspection = await inspectImage(docker, reference.text);
    if (!inspection) throw new Failure(`${reference.text} was pulled, but the Docker engine does not have it.`);
    if (!slot || !digest || !store.writable) return { inspection, cacheHit: false };
    return {
      inspection,
      cacheHit: false,
      uncached: { reference: reference.text, slot, digest, id: inspection.Id, unusable },
    };
  }

  const entry = settings.cacheImages === true ? await findEntry() : undefined;
  let moved = false;
  try {
    const current = entry && (reference.digest ?? (await registry.digest()));
    moved = current !== undefined && current !== entry?.digest;
    if (moved) task.reporter.info(`${reference.text} has moved since it was cached.`);
    const cached = entry && current === entry.digest ? await fromCache(entry) : undefined;
    if (!cached) return await fromRegistry();
    if (!reference.digest)
      await docker.getImage(cached.inspection.Id).tag({ repo: reference.repository, tag: reference.tag });
    task.reporter.info(`Loaded ${reference.text} from the cache.`);
    return cached;
  } catch (error) {
    if (!(error instanceof RegistryOutage) || moved || unusable) throw error;
    const last = settings.cacheImages === true ? entry : await findEntry();
    // It stays untagged: it may be stale, and an engine that outlives the job would never ask for the tag again.
    const cached = last && (await fromCache(last));
    if (!cached) throw error;
    task.reporter.warn(`The registry is not answering, so the cached ${reference.text} is used. ${error.message}`);
    return cached;
  }
}

/** The image in the engine, else from the cache or its registry. One that the engine has is used as it is. */
export async function ensureImage(docker: Docker, text: string, needs: Needs, task: Task): Promise<Image> {
  const inspection = await inspectImage(docker, text);
  if (inspection) {
    task.reporter.info(`${text} is already in the Docker engine.`);
    return { inspection, cacheHit: false };
  }
  const shared = underway.get(text);
  if (shared) return { ...(await shared), uncached: undefined };
  const fetching = fetchImage(docker, parseReference(text), needs, task).finally(() => underway.delete(text));
  underway.set(text, fetching);
  return fetching;
}
