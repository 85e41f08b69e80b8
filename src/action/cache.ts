import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { CacheEntry, CacheStore } from '../base/cache.ts';
import { Failure, messageOf } from '../base/errors.ts';
import { moveFile } from '../base/files.ts';
import { formatBytes } from '../base/format.ts';
import type { Task } from '../base/task.ts';
import type { Host } from '../rig/host.ts';
import { cacheAccess } from './cache-access.ts';
import type { Handover } from './handover.ts';
import { entryFile, Outage, type Toolkit } from './toolkit/run.ts';

export interface ActionsCache extends CacheStore {
  /** Uploads what `save` was given, in this step or an earlier one. */
  send(task: Task): Promise<void>;
  /** Removes the files that were restored. */
  close(): void;
}

// Slots and names hold no underscore, so no slot's keys start with another's.
export const entryKey = (slot: string, name: string): string => `dbrig_${slot}_${name}`;

/** The Actions cache. Saving only moves a file aside, so that no upload delays the tests. */
export function actionsCache(
  { directory, timeout }: Pick<Handover, 'directory' | 'timeout'>,
  toolkit: Toolkit,
  prefetched?: Host['prefetched'],
): ActionsCache {
  const { readable, writable } = cacheAccess(process.env);
  const outbox = join(directory, 'outbox');
  const transfers = join(directory, 'transfers');
  const newFolder = (): string => join(transfers, randomUUID());
  let down = false;

  /** Trouble is a warning and a miss. After an outage the service is left alone for the rest of the step. */
  async function guarded<T>(what: string, task: Task, work: () => Promise<T>): Promise<T | undefined> {
    if (down) return undefined;
    try {
      return await work();
    } catch (error) {
      task.signal.throwIfAborted();
      if (!down) task.reporter.warn(`Could not ${what} the Actions cache, so going on without: ${messageOf(error)}`);
      down ||= error instanceof Outage;
      return undefined;
    }
  }

  async function match(
    kind: 'find' | 'restore',
    keys: string[],
    folder: string,
    task: Task,
  ): Promise<string | undefined> {
    if (!readable) return undefined;
    const found = await toolkit.run({ kind, keys }, folder, timeout, task);
    if (found !== undefined && !keys.some((key) => String(found).startsWith(key)))
      throw new Outage('it answered with the wrong entry');
    return found;
  }

  async function restore(slot: string, prefix: string, task: Task): Promise<CacheEntry | undefined> {
    const early = prefetched && (await prefetched(entryKey(slot, prefix), task));
    if (early) return { name: prefix, file: early };
    const folder = newFolder();
    const key = await match('restore', [entryKey(slot, prefix)], folder, task);
    if (key === undefined) return undefined;
    const file = entryFile(folder);
    if (!existsSync(file)) throw new Failure(`the entry ${key} is empty`);
    return { name: key.slice(entryKey(slot, '').length), file };
  }

  async function upload(key: string, task: Task): Promise<void> {
    const folder = newFolder();
    const file = entryFile(folder);
    mkdirSync(dirname(file), { recursive: true });
    renameSync(join(outbox, key), file);
    try {
      if ((await match('find', [key], newFolder(), task)) === key) {
        task.reporter.info(`${key} is in the cache already.`);
      } else if (await toolkit.run({ kind: 'save', key }, folder, timeout, task)) {
        task.reporter.info(`Saved ${key} in the cache: ${formatBytes(statSync(file).size)} before compression.`);
      } else {
        task.reporter.info(`The cache did not take ${key}. Another job may be saving it.`);
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  return {
    get writable(): boolean {
      return writable && !down;
    },
    async newest(slot, task, prefixes = ['']): Promise<string | undefined> {
      const keys = prefixes.map((prefix) => entryKey(slot, prefix));
      return (await guarded('read', task, () => match('find', keys, newFolder(), task)))?.slice(
        entryKey(slot, '').length,
      );
    },
    restore: (slot, prefix, task) => guarded('read', task, () => restore(slot, prefix, task)),
    async save(slot, name, file, task): Promise<void> {
      await guarded('write to', task, async () => {
        mkdirSync(outbox, { recursive: true, mode: 0o700 });
        mkdirSync(transfers, { recursive: true });
        // A copy that was cut short must never be sent.
        const draft = newFolder();
        await moveFile(file, draft);
        await rename(draft, join(outbox, entryKey(slot, name)));
      });
      await rm(file, { force: true });
    },
    async send(task): Promise<void> {
      const keys = existsSync(outbox) ? readdirSync(outbox) : [];
      await Promise.all(keys.map((key) => guarded('write to', task, () => upload(key, task))));
    },
    close: () => rmSync(transfers, { recursive: true, force: true }),
  };
}
