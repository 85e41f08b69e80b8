import { basename, dirname, sep } from 'node:path';
import { filesBelow, type Source } from '../base/files.ts';
import { withoutMembers } from '../sql/dump-files.ts';
import type { Entry } from './layout.ts';

function entriesOf({ path: source, isFolder }: Source): Entry[] {
  const name = basename(source);
  if (!isFolder) return [{ path: source, root: dirname(source), name, relative: name, named: true }];
  return withoutMembers(filesBelow(source)).map((path) => {
    const parts = path.slice(source.length).split(sep).filter(Boolean);
    return { path, root: source, name: basename(path), relative: parts.join('/'), named: false };
  });
}

/** The files of the sources, in order. One that two sources cover keeps its first place. */
export function listEntries(sources: readonly Source[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const entry of sources.flatMap(entriesOf)) {
    if (!entries.has(entry.path)) entries.set(entry.path, entry);
  }
  return [...entries.values()];
}
