import type { CacheStore } from '../../base/cache.ts';
import type { Task } from '../../base/task.ts';
import { runtimeNamed } from '../../runtimes/index.ts';
import type { Rig } from '../record/record.ts';

/** Saves the images and binaries that this run had to download. */
export async function keepPrograms(rig: Rig, store: CacheStore, task: Task): Promise<void> {
  for (const { runtime, uncached } of rig.members) {
    if (uncached !== undefined) await (await runtimeNamed(runtime)).keep?.(uncached, store, task);
  }
}
