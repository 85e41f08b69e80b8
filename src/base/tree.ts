import { createHash } from 'node:crypto';
import { createReadStream, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, messageOf } from './errors.ts';

/** A file, folder or link on its way into a container or an image. */
export interface TreeEntry {
  /** Its path there, with `/` between the parts. */
  name: string;
  source: string;
  type: 'file' | 'directory' | 'symlink';
  /** Git keeps only whether a file is executable, and the rest of a mode differs between checkouts. */
  mode: number;
  size: number;
  linkname?: string;
}

export interface Walk {
  followLinks: boolean;
  enters?(name: string): boolean;
}

export function unreadable(file: string, cause: unknown): Failure {
  return cause instanceof Failure
    ? cause
    : new Failure(`Cannot be read: ${messageOf(cause)}`, { place: { file }, cause });
}

/** `source` and all below it, hidden files included, in an order that is the same everywhere. */
export function* treeAt(source: string, name: string, walk: Walk, ancestors: string[] = []): Generator<TreeEntry> {
  try {
    const stats = walk.followLinks || ancestors.length === 0 ? statSync(source) : lstatSync(source);
    const entry = { name, source, mode: 0o755, size: 0 };
    if (stats.isSymbolicLink()) yield { ...entry, type: 'symlink', linkname: readlinkSync(source) };
    if (stats.isFile()) yield { ...entry, type: 'file', mode: stats.mode & 0o100 ? 0o755 : 0o644, size: stats.size };
    if (!stats.isDirectory()) return;
    const real = realpathSync.native(source);
    if (ancestors.includes(real)) return;
    yield { ...entry, type: 'directory' };
    if (walk.enters?.(name) === false) return;
    for (const child of readdirSync(source).sort()) {
      yield* treeAt(join(source, child), name ? `${name}/${child}` : child, walk, [...ancestors, real]);
    }
  } catch (cause) {
    throw unreadable(source, cause);
  }
}

/** A digest of names, modes and contents. It does not depend on where the sources lie. */
export async function treeDigest(entries: TreeEntry[]): Promise<string> {
  const hash = createHash('sha256');
  for (const { source, ...shape } of entries) {
    hash.update(JSON.stringify(shape));
    try {
      if (shape.type === 'file') for await (const chunk of createReadStream(source)) hash.update(chunk);
    } catch (cause) {
      throw unreadable(source, cause);
    }
  }
  return hash.digest('hex');
}
