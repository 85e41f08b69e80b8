import { basename, posix } from 'node:path';
import { UsageError } from '../base/errors.ts';
import type { CopiedFiles, OptionFile } from '../base/spec.ts';
import { type TreeEntry, treeAt, treeDigest } from '../base/tree.ts';
import { toLineFeeds } from '../text/lines.ts';
import { readWholeText } from '../text/read.ts';
import type { Written } from './description.ts';
import { oneSource } from './sources.ts';

/** The text of a file whose syntax is ASCII. The programs that read such files let comments be in any code page. */
export async function readSettingsFile(file: string, encoding = 'latin1'): Promise<string> {
  return toLineFeeds(await readWholeText(file, { encoding }));
}

/** Reads the `files` key. Where two sources give one path, the later one wins. */
export async function copiedFilesOf(
  sources: Record<string, string>,
  origin: Omit<Written, 'value'>,
): Promise<CopiedFiles> {
  const found = new Map<string, TreeEntry>();
  for (const [target, written] of Object.entries(sources)) {
    if (!written.trim()) throw new UsageError(`"files" has no source for ${target}.`, { place: origin.place });
    const { path, isFolder } = oneSource('files', written, origin);
    const name = posix.resolve('/', target, !isFolder && target.endsWith('/') ? basename(path) : '').slice(1);
    // An entry for a folder would change the owner and mode of one that the image has.
    for (const entry of treeAt(path, name, { followLinks: true }))
      if (entry.type === 'file') found.set(entry.name, entry);
  }
  const entries = [...found.values()];
  return { entries, digest: await treeDigest(entries) };
}

/** The files among these that the server may read its options from. */
export function optionFilesOf(
  pattern: RegExp,
  copied: TreeEntry[],
  built: TreeEntry[],
  encoding: string | undefined,
): Promise<OptionFile[]> {
  return Promise.all(
    [...built, ...copied]
      .filter(({ type, name }) => type === 'file' && pattern.test(name))
      .map(async (entry) => ({
        path: copied.includes(entry) ? `/${entry.name}` : undefined,
        text: await readSettingsFile(entry.source, encoding),
      })),
  );
}
