import type Docker from 'dockerode';
import { Failure } from '../../base/errors.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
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

export type Needs = Pick<Surroundings, 'settings' | 'store' | 'prefetched'> &
  Pick<DatabaseSpec, 'platform' | 'credentials'>;

const underway = new Map<string, Promise<Image>>();

async function fetchImage(
  docker: Docker,
  reference: Reference,
  { settings, store, platform, credentials }: Needs,
  task: Task,
): Promise<Image> {
  const registry = registryFor(docker, reference, settings.timeout, task, platform, credentials);
  const slot = settings.cacheImages ? await slotOf(docker, reference, platform) : undefined;
  const findEntry = async (): Promise<CachedImage | undefined> => (slot ? newestImage(slot, store, task) : undefined);
  let unusable: string | undefined;

  async function fromCache(entry: CachedImage): Promise<Image | undefined> {
    const inspection = await loadImage(docker, entry, store, task);
    if (!inspection) unusable = entry.name;
    return inspection && { inspection, cacheHit: true };
  }

  async function fromRegistry(): Promise<Image> {
    const announced = await registry.pull();
    const inspection = await inspectImage(docker, reference.text, platform);
    if (!inspection && platform)
      throw new Failure(`${reference.text} is not built for ${platform}.`, { hint: 'Check "platform".' });
    if (!inspection) throw new Failure(`${reference.text} was pulled, but the Docker engine does not have it.`);
    // Podman's pull does not say the digest.
    const known = inspection.RepoDigests?.find((name) => name.includes(`${reference.repository}@`));
    const digest = announced ?? known?.split('@')[1];
    if (!slot || !digest || !store.writable) return { inspection, cacheHit: false };
    return {
      inspection,
      cacheHit: false,
      uncached: { reference: reference.text, slot, digest, id: inspection.Id, unusable },
    };
  }

  /** It stays untagged: it may be stale, and an engine that outlives the job would never ask for the tag again. */
  async function standIn(entry: CachedImage | undefined, outage: RegistryOutage): Promise<Image | undefined> {
    const cached = entry && (await fromCache(entry));
    if (cached)
      task.reporter.warn(`The registry is failing, so the cached ${reference.text} is used. ${outage.message}`);
    return cached;
  }

  async function registryFirst(): Promise<Image> {
    try {
      return await fromRegistry();
    } catch (error) {
      const cached = error instanceof RegistryOutage && (await standIn(await findEntry(), error));
      if (cached) return cached;
      throw error;
    }
  }

  async function cacheFirst(entry: CachedImage): Promise<Image> {
    const current = reference.digest ?? (await registry.digest());
    if (current instanceof RegistryOutage) return (await standIn(entry, current)) ?? fromRegistry();
    if (current === undefined) return registryFirst();
    if (current !== entry.digest) task.reporter.info(`${reference.text} has moved since it was cached.`);
    const cached = current === entry.digest && (await fromCache(entry));
    if (!cached) return fromRegistry();
    if (!reference.digest) await docker.getImage(entry.id).tag({ repo: reference.repository, tag: reference.tag });
    task.reporter.info(`Loaded ${reference.text} from the cache.`);
    return cached;
  }

  if (settings.cacheImages === 'fallback') return registryFirst();
  const entry = await findEntry();
  return entry ? cacheFirst(entry) : fromRegistry();
}

/** The image in the engine, else from the cache or its registry. One that the engine has is used as it is. */
export async function ensureImage(docker: Docker, text: string, needs: Needs, task: Task): Promise<Image> {
  const inspection = await inspectImage(docker, text, needs.platform);
  if (inspection) {
    task.reporter.info(`${text} is already in the Docker engine.`);
    return { inspection, cacheHit: false };
  }
  await needs.prefetched?.(text, task);
  const key = `${text} ${needs.platform}`;
  const shared = underway.get(key);
  if (shared) return { ...(await shared), uncached: undefined };
  const fetching = fetchImage(docker, parseReference(text), needs, task).finally(() => underway.delete(key));
  underway.set(key, fetching);
  return fetching;
}
