import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf, Failure } from '../../base/errors.ts';
import type { Launch } from '../runtime.ts';
import { handOver, withinReach } from './account.ts';

/** What a later process must know to end a server. */
export interface Marking {
  /** A random word in the command lines of the server's processes, and of no others. */
  mark: string;
  haltSignal: NodeJS.Signals;
}

/** The folder of one server. The server's account can write only to the two directories. */
export interface Home extends Marking {
  folder: string;
  dataDirectory: string;
  privateDirectory: string;
}

const MEMORY = '/dev/shm';
const LEAST_MEMORY_BYTES = 1024 ** 3;

// TMPDIR comes last: it can differ from step to step, be closed to the server's account, or be too long for a socket.
const roots = (): string[] => ['/var/tmp', '/tmp', tmpdir()];
const folderName = (id: string): string => `dbrig-native-${id}`;

export const logFile = (folder: string): string => join(folder, 'log');
export const statusFile = (folder: string): string => join(folder, 'status');
export const ownerFile = (folder: string): string => join(folder, 'owner');
const markingFile = (folder: string): string => join(folder, 'marking.json');

function usable(root: string): boolean {
  try {
    accessSync(root, constants.W_OK);
    return withinReach(root);
  } catch {
    return false;
  }
}

export function memoryHasRoom(): boolean {
  if (!usable(MEMORY)) return false;
  const { bavail, bsize } = statfsSync(MEMORY);
  return bavail * bsize >= LEAST_MEMORY_BYTES;
}

/** Fails if the folder exists, so that nobody can have prepared it. */
function makeFolder(root: string, id: string): string {
  const folder = join(root, folderName(id));
  mkdirSync(folder, { mode: 0o700 });
  chmodSync(folder, 0o711);
  return folder;
}

function makeServerDirectory(path: string): string {
  mkdirSync(path, { mode: 0o700 });
  handOver(path);
  return path;
}

export function createHome({ id, owner }: Launch, haltSignal: NodeJS.Signals, inMemory: boolean): Home {
  const root = roots().find(usable);
  if (!root) {
    throw new Failure(`There is no folder for the server's data in ${roots().join(', ')}.`, {
      hint: "Set TMPDIR to a writable folder that the server's account can enter.",
    });
  }
  const folder = makeFolder(root, id);
  writeFileSync(ownerFile(folder), owner, { mode: 0o600 });
  const marking: Marking = { mark: `dbrig-${randomBytes(8).toString('hex')}`, haltSignal };
  writeFileSync(markingFile(folder), JSON.stringify(marking), { mode: 0o600 });
  return {
    ...marking,
    folder,
    privateDirectory: makeServerDirectory(join(folder, 'run')),
    dataDirectory: makeServerDirectory(join(inMemory ? makeFolder(MEMORY, id) : folder, 'data')),
  };
}

/** Anyone can create a folder in these places, so one of another user, or a link, is not a server's. */
function foldersOf(id: string, places: string[]): string[] {
  return places
    .map((root) => join(root, folderName(id)))
    .filter((folder) => {
      try {
        const stats = lstatSync(folder);
        return stats.isDirectory() && stats.uid === process.geteuid?.();
      } catch {
        return false;
      }
    });
}

export function findFolder(id: string): string | undefined {
  return foldersOf(id, roots())[0];
}

/** The ids of all servers that have a folder, whichever user's they are. */
export function serverIds(): string[] {
  const names = roots()
    .filter(usable)
    .flatMap((root) => readdirSync(root));
  return [...new Set(names.filter((name) => name.startsWith(folderName(''))))].map((name) =>
    name.slice(folderName('').length),
  );
}

/** The text of a file in a server's folder, which is empty until it has been written. */
export function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return '';
    throw error;
  }
}

/** The exit status of the server's last run, once it has ended. */
export function statusOf(folder: string): number | undefined {
  const text = textOf(statusFile(folder));
  return text ? Number(text) : undefined;
}

export function markingOf(folder: string): Marking | undefined {
  const text = textOf(markingFile(folder));
  return text ? JSON.parse(text) : undefined;
}

export async function deleteHome(id: string): Promise<void> {
  for (const folder of foldersOf(id, [MEMORY, ...roots()])) {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
