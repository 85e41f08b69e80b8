import { readdirSync, realpathSync, statSync } from 'node:fs';
import { copyFile, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, Failure } from './errors.ts';

/** A file or folder that the user named, directly or through a glob. It exists, and its path is absolute. */
export interface Source {
  path: string;
  isFolder: boolean;
}

const PIECE = /\d+|\D/gu;
const isNumber = (piece: string): boolean => /^\d/.test(piece);
const compare = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

interface Name {
  text: string;
  pieces: string[];
}

const nameOf = (text: string): Name => ({ text, pieces: text.toLowerCase().match(PIECE) ?? [] });

function compareNames(a: Name, b: Name): number {
  for (let index = 0; index < a.pieces.length; index++) {
    const [x = '', y] = [a.pieces[index], b.pieces[index]];
    if (y === undefined) return 1;
    if (x === y) continue;
    const byValue = isNumber(x) && isNumber(y) && x.length !== y.length;
    const order = byValue ? compare(BigInt(x), BigInt(y)) : compare(x, y);
    if (order !== 0) return order;
  }
  return a.pieces.length - b.pieces.length || compare(a.text, b.text);
}

/** Orders names as people do, 2 before 10, and the same in every locale. */
export function naturalOrder(a: string, b: string): number {
  return compareNames(nameOf(a), nameOf(b));
}

function walk(folder: string, real: string, ancestors: readonly string[]): string[] {
  if (ancestors.includes(real)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.'))
    .map((entry) => ({ entry, name: nameOf(entry.name) }))
    .sort((a, b) => compareNames(a.name, b.name))
    .flatMap(({ entry }) => {
      const path = join(folder, entry.name);
      const linked = entry.isSymbolicLink();
      const target = linked ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (!target) throw new Failure('This link points to nothing.', { place: { file: path } });
      if (!target.isDirectory()) return [path];
      return walk(path, linked ? realpathSync.native(path) : join(real, entry.name), [...ancestors, real]);
    });
}

/** Every file below a folder, in natural order. Links are followed; hidden files and folders are left out. */
export function filesBelow(folder: string): string[] {
  const files = walk(folder, realpathSync.native(folder), []);
  // Spring Boot runs schema.sql before data.sql.
  for (const [at, file] of [...files.entries()].filter(([, path]) => /[/\\]schema(-\w+)?\.sql$/.test(path))) {
    const first = files.findIndex((other) => dirname(other) === dirname(file) && /[/\\]data(-\w+)?\.sql$/.test(other));
    if (first !== -1 && first < at) files.splice(first, 0, ...files.splice(at, 1));
  }
  return files;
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
