import { rm } from 'node:fs/promises';
import type { CacheStore } from '../../base/cache.ts';
import { messageOf } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import type { Settings } from '../../base/settings.ts';
import type { Task } from '../../base/task.ts';
import type { Program, Server, State } from '../../runtimes/runtime.ts';
import type { Host } from '../host.ts';
import { type Member, memberFile } from '../record/record.ts';
import { HoldsSecret, readEntry, writeEntry } from './entry.ts';
import { differences, keyOf, slotOf } from './key.ts';

// A shorter password of the user's, such as "postgres", is likely to be in any data by chance.
const DISTINCTIVE_LENGTH = 12;
const CLOCK_SKEW_MS = 300_000;

/** The entries for one database's inputs. */
export interface StateCache {
  writable: boolean;
  find(task: Task): Promise<State | undefined>;
  /** Trouble is a warning. The server is starting again afterwards. */
  capture(server: Server, task: Task): Promise<void>;
}

/** Why a database's state is neither looked for nor saved. */
export function whyUncacheable({ spec }: Member, program: Program, settings: Settings): string | undefined {
  if (!settings.cacheState) return '"cache-state" is off';
  if (!program.restartable) return 'this server cannot start from captured data';
  if (spec.migrateCommand && spec.cacheKeyFiles.length === 0) return '"migrate-command" has no "cache-key-files"';
  return undefined;
}

async function whyMissing(store: CacheStore, slot: string, key: string, task: Task): Promise<string> {
  const newest = await store.newest(slot, task);
  const changed = newest ? differences(newest, key) : [];
  return changed.length > 0 ? `the newest entry differs in ${changed.join(', ')}` : 'the cache has no entry';
}

export function stateCache(
  member: Member,
  identity: string,
  inputs: string[],
  settings: Settings,
  host: Host,
): StateCache {
  const { store } = host;
  const [slot, key] = [slotOf(member.spec), keyOf(identity, inputs)];

  async function find(task: Task): Promise<State | undefined> {
    const entry = await store.restore(slot, key, task);
    const age = Date.now() - Number(entry?.name.slice(key.length));
    if (entry && age <= settings.cacheMaxAge && age > -CLOCK_SKEW_MS) {
      task.reporter.info(`Starting from the state that was cached ${formatDuration(Math.max(age, 0))} ago.`);
      return readEntry(entry.file, key);
    }
    const why = entry
      ? `the entry has expired (${formatDuration(Math.abs(age))})`
      : await whyMissing(store, slot, key, task);
    task.reporter.info(`Starting cold: ${why}.`);
    return undefined;
  }

  async function capture(server: Server, task: Task): Promise<void> {
    const file = memberFile(host.stateDirectory, member, 'state');
    const secret = member.password.length >= DISTINCTIVE_LENGTH ? member.password : undefined;
    try {
      await server.capture(
        (state) => writeEntry(file, key, state, secret, AbortSignal.timeout(settings.timeout)),
        task,
      );
      await store.save(slot, `${key}${Date.now()}`, file, task);
    } catch (error) {
      task.signal.throwIfAborted();
      const why = error instanceof HoldsSecret ? 'The data holds the password in the clear.' : messageOf(error);
      task.reporter.warn(`The state is not cached. ${why}`);
    } finally {
      await rm(file, { force: true });
    }
  }

  return {
    get writable(): boolean {
      return settings.cacheState === true && store.writable;
    },
    find,
    capture,
  };
}
