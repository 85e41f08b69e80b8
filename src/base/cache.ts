import type { Task } from './task.ts';

/** An entry that was fetched. Its file stays readable until the process ends. */
export interface CacheEntry {
  name: string;
  file: string;
}

/**
 * Files kept between runs. A slot is a family of entries, such as the states of one database. Slots and names are
 * lower-case letters, digits, dots and dashes. An entry never changes: a newer one takes its place.
 * No method rejects unless the task is aborted. Trouble is a warning and a miss.
 */
export interface CacheStore {
  /** False where saving is forbidden, so that nothing need be captured. */
  writable: boolean;
  /** The name of the newest entry for the first of up to nine prefixes that has one, without fetching it. */
  newest(slot: string, task: Task, prefixes?: string[]): Promise<string | undefined>;
  /** The slot's newest entry whose name starts with `prefix`. */
  restore(slot: string, prefix: string, task: Task): Promise<CacheEntry | undefined>;
  /** Takes `file` over, by moving it. A store may send it on later. */
  save(slot: string, name: string, file: string, task: Task): Promise<void>;
}
