import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CacheStore } from '../../base/cache.ts';
import { sha256 } from '../../base/digest.ts';
import type { Task } from '../../base/task.ts';
import { slotOf } from '../../rig/cache/key.ts';
import type { Rig } from '../../rig/record/record.ts';

/** What a job is likely to need. */
export interface Wishes {
  images: { image: string; platform?: string | undefined }[];
  stateSlots: string[];
}

/** Tells the next run of this job what this one used, unless the cache says that already. */
export async function remember(
  { members }: Rig,
  slot: string,
  directory: string,
  store: CacheStore,
  task: Task,
): Promise<void> {
  const specs = members.filter(({ runtime }) => runtime === 'docker').map(({ spec }) => spec);
  const text = JSON.stringify({
    images: specs.flatMap(({ image, build, platform }) =>
      (build?.bases ?? [{ image }]).map(({ image }) => ({ image, platform })),
    ),
    stateSlots: members.filter(({ spec }) => spec.engine !== 'generic').map(({ spec }) => slotOf(spec)),
  } satisfies Wishes);
  const digest = sha256(text).slice(0, 16);
  if ((await store.newest(slot, task))?.startsWith(digest)) return;
  const file = join(directory, 'wishes.json');
  writeFileSync(file, text);
  await store.save(slot, `${digest}.${Date.now()}`, file, task);
}

export async function recall(slot: string, store: CacheStore, task: Task): Promise<Wishes | undefined> {
  const entry = await store.restore(slot, '', task);
  return entry && JSON.parse(readFileSync(entry.file, 'utf8'));
}
