import { basename } from 'node:path';
import { Failure } from '../../base/errors.ts';
import { filesBelow, type Source } from '../../base/files.ts';

const NOT_A_SCRIPT = /^readme\b|\.md$|\.down\.\w+(\.(?:gz|xz|zst))?$|^U\d[\d._]*__|^(thumbs\.db|desktop\.ini)$|~$/i;

/** Flyway's order: by version, with repeatable scripts last. */
function versionOf(file: string): number[] {
  const name = basename(file);
  if (name.startsWith('R__')) return [Infinity];
  return /^V(\d+(?:[._]\d+)*)__/.exec(name)?.[1]?.split(/[._]/).map(Number) ?? [];
}

export function byVersion(a: string, b: string): number {
  const [left, right] = [versionOf(a), versionOf(b)];
  const at = left.findIndex((part, index) => part !== right[index]);
  return at === -1 ? left.length - right.length : (left[at] ?? 0) - (right[at] ?? -1);
}

function scriptsIn(folder: string): string[] {
  const files = filesBelow(folder).filter((file) => !NOT_A_SCRIPT.test(basename(file)));
  if (files.length === 0) throw new Failure('This folder holds no script.', { place: { file: folder } });
  return files.sort(byVersion);
}

/** What `client` is given. Only it knows its language, so a file's extension says nothing. */
export function scriptFiles(sources: Source[]): string[] {
  return [...new Set(sources.flatMap(({ path, isFolder }) => (isFolder ? scriptsIn(path) : [path])))];
}
