import {
  chmodSync,
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { Download } from '../../engines/native.ts';
import { textOf } from './home.ts';

const INVENTORY = 'inventory.json';
const FILES = 'package';

/** The folder that holds the package's own files. */
export const packageIn = (folder: string): string => join(folder, FILES);

/** Every path below `root`, parents first. Links are not followed. */
function pathsBelow(root: string, folder = ''): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? [path, ...pathsBelow(root, path)] : [path];
  });
}

function inventoryOf(root: string): string {
  const entries = pathsBelow(root).map((path) => {
    const stats = lstatSync(join(root, path));
    return [path, stats.isFile() ? stats.size : 0];
  });
  return JSON.stringify(entries);
}

function addLinks(root: string, list: string): void {
  const links: { source: string; target: string }[] = JSON.parse(textOf(join(root, list)) || '[]');
  for (const link of links) {
    const [source, target] = [resolve(root, link.source), resolve(root, link.target)];
    if (![source, target].every((path) => path.startsWith(root + sep))) {
      throw new Failure(`its link ${link.target} leads out of the package`);
    }
    symlinkSync(relative(dirname(target), source), target);
  }
}

/** Unpacks an npm archive into `folder`, readable by the servers' account whatever the umask. */
export async function unpack(archive: string, folder: string, download: Download): Promise<void> {
  const { extract } = await import('tar');
  const root = packageIn(folder);
  mkdirSync(root);
  extract({ file: archive, cwd: root, strip: 1, strict: true, preserveOwner: false, sync: true });
  for (const path of [folder, root, ...pathsBelow(root).map((each) => join(root, each))]) {
    const stats = lstatSync(path);
    if (!stats.isSymbolicLink()) chmodSync(path, stats.mode & 0o100 ? 0o755 : 0o644);
  }
  addLinks(root, download.links);
  writeFileSync(join(folder, INVENTORY), inventoryOf(root));
}

/** Whether every file is still there, at its size. */
export function isIntact(folder: string): boolean {
  try {
    return readFileSync(join(folder, INVENTORY), 'utf8') === inventoryOf(packageIn(folder));
  } catch {
    return false;
  }
}

/** Makes the same files appear at `target`: as hard links, or across file systems as copies. */
export function mirror(root: string, target: string): void {
  for (const path of ['', ...pathsBelow(root)]) {
    const [from, to] = [join(root, path), join(target, path)];
    const stats = lstatSync(from);
    if (stats.isSymbolicLink()) {
      symlinkSync(readlinkSync(from), to);
    } else if (stats.isDirectory()) {
      mkdirSync(to);
      chmodSync(to, 0o755);
    } else {
      try {
        linkSync(from, to);
      } catch {
        copyFileSync(from, to);
      }
    }
  }
}
