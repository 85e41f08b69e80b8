import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { CacheStore } from '../../base/cache.ts';
import { codeOf, messageOf } from '../../base/errors.ts';
import { moveFile } from '../../base/files.ts';
import { formatBytes } from '../../base/format.ts';
import type { Task } from '../../base/task.ts';

const USUAL_CACHE_BYTES = 2 * 2 ** 30;
const ABANDONED_MS = 3_600_000;
const DRAFT = 'draft_';

interface Stored {
  name: string;
  bytes: number;
  saved: number;
  used: number;
}

/** Entries are files named `<slot>_<name>`. A file's modification time is when it was saved, its access time when used. */
export function localStore(cacheDirectory: string, mostBytes = USUAL_CACHE_BYTES): CacheStore {
  const folder = join(cacheDirectory, 'entries');

  function stored(prefix: string): Stored[] {
    return readdirSync(folder).flatMap((name) => {
      const stats = name.startsWith(prefix) && statSync(join(folder, name), { throwIfNoEntry: false });
      return stats ? [{ name, bytes: stats.size, saved: stats.mtimeMs, used: stats.atimeMs }] : [];
    });
  }

  function newest(slot: string, prefixes: string[], task: Task): Stored | undefined {
    try {
      const entries = stored(`${slot}_`).sort((a, b) => b.saved - a.saved);
      return prefixes.flatMap((prefix) => entries.filter(({ name }) => name.startsWith(`${slot}_${prefix}`)))[0];
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') task.reporter.warn(`Could not read the cache: ${messageOf(error)}`);
      return undefined;
    }
  }

  /** The least recently used entries go first. */
  function evict(): void {
    let total = 0;
    for (const { name, bytes, saved } of stored('').sort((a, b) => b.used - a.used)) {
      const isDraft = name.startsWith(DRAFT);
      total += isDraft ? 0 : bytes;
      if (isDraft ? Date.now() - saved > ABANDONED_MS : total > mostBytes) rmSync(join(folder, name), { force: true });
    }
  }

  return {
    writable: true,

    async newest(slot, task, prefixes = ['']) {
      const found = newest(slot, prefixes, task);
      return found?.name.slice(slot.length + 1);
    },

    async restore(slot, prefix, task) {
      const found = newest(slot, [prefix], task);
      if (!found) return undefined;
      const file = join(folder, found.name);
      try {
        utimesSync(file, new Date(), found.saved / 1000);
      } catch (error) {
        task.reporter.debug(`Could not mark ${file} as used: ${messageOf(error)}`);
      }
      return { name: found.name.slice(slot.length + 1), file };
    },

    async save(slot, name, file, task) {
      const draft = join(folder, `${DRAFT}${randomUUID()}`);
      try {
        const { size } = statSync(file);
        if (size > mostBytes) throw new Error(`${formatBytes(size)} is more than DBRIG_CACHE_SIZE allows.`);
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        await moveFile(file, draft);
        utimesSync(draft, new Date(), new Date());
        await rename(draft, join(folder, `${slot}_${name}`));
        evict();
        task.reporter.info(`Saved ${formatBytes(size)} in the cache.`);
      } catch (error) {
        task.reporter.warn(`Could not write to the cache: ${messageOf(error)}`);
        await Promise.allSettled([rm(draft), rm(file)]);
      }
    },
  };
}
