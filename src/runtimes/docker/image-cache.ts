import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type Docker from 'dockerode';
import type { CacheStore } from '../../base/cache.ts';
import { sha256 } from '../../base/digest.ts';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { statusOf } from './client.ts';
import { get, messagesOf, wordsOf } from './messages.ts';
import type { Reference } from './reference.ts';

const FORMAT = 1;

/** An entry is named `<digest>.<id>.<sequence>`, so it can be judged without being fetched. */
export interface CachedImage {
  slot: string;
  name: string;
  /** The registry's digest, which an image loses when it is saved. */
  digest: string;
  id: string;
  /** A name can be saved only once, so an entry's replacement takes the next number. */
  sequence: number;
}

/** An image that was pulled and is to be saved. */
export interface UncachedImage {
  reference: string;
  slot: string;
  digest: string;
  id: string;
  /** The name of an entry that could not be loaded. */
  unusable?: string | undefined;
}

/** With `platform`, absent unless the engine has the image for that one. */
export async function inspectImage(
  docker: Docker,
  name: string,
  platform?: string,
): Promise<Docker.ImageInspectInfo | undefined> {
  try {
    const found = await docker.getImage(name).inspect();
    const [os, architecture, variant] = platform?.split('/') ?? [];
    if (!platform || (found.Os === os && found.Architecture === architecture)) return found;
    // The containerd store holds several under one name. Older engines ignore the question.
    const wanted = encodeURIComponent(JSON.stringify({ os, architecture, variant }));
    const other = await get<Docker.ImageInspectInfo>(docker, `/images/${name}/json?platform=${wanted}&`, {});
    return other.Architecture === architecture ? other : undefined;
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw new Failure(`Could not look for the image ${name}: ${wordsOf(error)}`, { cause: error });
  }
}

/** One slot for each image and platform. The classic and containerd stores give one image different ids. */
export async function slotOf(
  docker: Docker,
  { repository, tag, digest }: Reference,
  platform?: string,
): Promise<string> {
  const { OSType, Architecture, Driver } = await docker.info();
  const identity = JSON.stringify([repository, digest ?? tag, OSType, platform ?? Architecture, Driver]);
  const hash = sha256(identity).slice(0, 16);
  const label = `${repository.split('/').at(-1)}-${digest ? 'pinned' : tag}`.toLowerCase().replace(/[^a-z0-9.]+/g, '-');
  return `image-${FORMAT}-${label.slice(0, 60)}-${hash}`;
}

export async function newestImage(slot: string, store: CacheStore, task: Task): Promise<CachedImage | undefined> {
  const name = (await store.newest(slot, task)) ?? '';
  const [, digest, id, sequence] = /^(\w+-[0-9a-f]+)\.(\w+-[0-9a-f]+)\.(\d+)$/.exec(name) ?? [];
  if (!digest || !id) return undefined;
  return { slot, name, digest: digest.replace('-', ':'), id: id.replace('-', ':'), sequence: Number(sequence) };
}

/** Puts an entry's image into the engine. Trouble is a warning and a miss. */
export async function loadImage(
  docker: Docker,
  { slot, name, id }: CachedImage,
  store: CacheStore,
  task: Task,
): Promise<Docker.ImageInspectInfo | undefined> {
  // A pinned image has no name after a load, so this is the first place where it can be found again.
  const present = await inspectImage(docker, id);
  if (present) return present;
  const entry = await store.restore(slot, name, task);
  if (!entry) return undefined;
  const archive = createReadStream(entry.file);
  let unpacking: string | undefined;
  try {
    for await (const { stream } of messagesOf(
      await docker.loadImage(archive, { quiet: true, abortSignal: task.signal }),
    )) {
      if (stream) task.reporter.debug(stream.trim());
      // The containerd store ends such a load with success, and keeps an image from which no container starts.
      if (stream?.includes('Error unpacking image')) unpacking = stream.trim();
    }
    if (unpacking) {
      await docker
        .getImage(id)
        .remove()
        .catch(() => {});
      throw new Error(unpacking);
    }
    // The id is a hash of the image's configuration and layers, which the engine has checked.
    const loaded = await inspectImage(docker, id);
    if (!loaded) throw new Error('it holds another image');
    return loaded;
  } catch (error) {
    task.signal.throwIfAborted();
    task.reporter.warn(`The cached image is damaged, so it is not used: ${wordsOf(error)}`);
    return undefined;
  } finally {
    archive.destroy();
  }
}

/** Saves an image that `ensureImage` pulled, unless the cache has it by now. */
export async function keepImage(docker: Docker, uncached: unknown, store: CacheStore, task: Task): Promise<void> {
  const { reference, slot, digest, id, unusable } = uncached as UncachedImage;
  const newest = await newestImage(slot, store, task);
  if (!store.writable || (newest?.digest === digest && newest.name !== unusable)) return;
  const name = [digest, id, (newest?.sequence ?? 0) + 1].join('.').replaceAll(':', '-');
  const folder = await mkdtemp(join(tmpdir(), 'dbrig-image-'));
  try {
    const file = join(folder, 'image.tar');
    const archive = await get<Readable>(docker, `/images/${id}/get`, { isStream: true, abortSignal: task.signal });
    await pipeline(archive, createWriteStream(file), { signal: task.signal });
    await store.save(slot, name, file, task);
  } catch (error) {
    task.signal.throwIfAborted();
    task.reporter.warn(`Could not save ${reference} for the cache: ${wordsOf(error)}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
