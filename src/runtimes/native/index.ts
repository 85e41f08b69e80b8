import { createReadStream, existsSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import type { Runtime } from '../runtime.ts';
import type { Uncached } from './download.ts';
import {
  deleteHome,
  findFolder,
  logFile,
  markingOf,
  ownerFile,
  serverIds,
  statusFile,
  statusOf,
  textOf,
} from './home.ts';
import { halt, processesMarked } from './processes.ts';

export const nativeRuntime: Runtime = {
  name: 'native',

  async obtain(spec, surroundings, task) {
    return (await import('./obtain.ts')).obtain(spec, surroundings, task);
  },

  async keep(uncached, store, task) {
    await (await import('./download.ts')).keepArchive(uncached as Uncached, store, task);
  },

  async tenants() {
    return serverIds().flatMap((id) => {
      const folder = findFolder(id);
      // A server cannot outlive its machine's boot, which is all that `running` settles.
      return folder ? [{ id, owner: textOf(ownerFile(folder)), running: false, stranded: false }] : [];
    });
  },

  async condition(id) {
    const folder = findFolder(id);
    // A server whose preparation failed has not exited, and the failure speaks for itself.
    if (!folder || !existsSync(statusFile(folder))) return undefined;
    const marking = markingOf(folder);
    const alive = marking !== undefined && processesMarked(marking.mark).length > 0;
    const exitCode = statusOf(folder);
    return { running: alive && exitCode === undefined, exitCode, outOfMemory: false };
  },

  logMark(id) {
    const folder = findFolder(id);
    return (folder && statSync(logFile(folder), { throwIfNoEntry: false })?.size) || 0;
  },

  async log(id, start) {
    const folder = findFolder(id);
    if (!folder) return undefined;
    return existsSync(logFile(folder)) ? createReadStream(logFile(folder), { start }) : Readable.from([]);
  },

  async stashed(id, { path }, signal) {
    return findFolder(id) ? createReadStream(path, { highWaterMark: 1 << 20, signal }) : undefined;
  },

  async remove(id) {
    const folder = findFolder(id);
    const marking = folder && markingOf(folder);
    if (marking) await halt(marking);
    await deleteHome(id);
  },
};
