import { readdirSync, realpathSync, statSync } from 'node:fs';
import { copyFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, Failure } from './errors.ts';

/** A file or folder that the user named, directly or through a glob. It exists, and its path is absolute. */
export interface Source {
  path: string;
  isFolder: boolean;
}

const PIECE = /\d+|\D/gu;
const isNumber = (piece: string): boolean => /^\d/.test(piece);
const compare = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

/** Orders names as people do, 2 before 10, and the same in every locale. */
export function naturalOrder(a: string, b: string): number {
  const left = a.toLowerCase().match(PIECE) ?? [];
  const right = b.toLowerCase().match(PIECE) ?? [];
  for (const [index, x] of left.entries()) {
    const y = right[index];
    if (y === undefined) return 1;
    if (x === y) continue;
    const order = isNumber(x) && isNumber(y) ? compare(BigInt(x), BigInt(y)) : compare(x, y);
    if (order !== 0) return order;
  }
  return left.length - right.length || compare(a, b);
}

/** Every file below a folder, in natural order. Links are followed; hidden files and folders are left out. */
export function filesBelow(folder: string, ancestors: readonly string[] = []): string[] {
  const real = realpathSync.native(folder);
  if (ancestors.includes(real)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.'))
    .sort((a, b) => naturalOrder(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (!target) throw new Failure('This link points to nothing.', { place: { file: path } });
      return target.isDirectory() ? filesBelow(path, [...ancestors, real]) : [path];
    });
}

/** The files that sources stand for, in the order given. */
export function filesOf(sources: readonly Source[]): string[] {
  return sources.flatMap((source) => (source.isFolder ? filesBelow(source.path) : [source.path]));
}

/** Also moves between file systems. */
export async function moveFile(from: string, to: string): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    await copyFile(from, to);
    await rm(from);
  }
}
