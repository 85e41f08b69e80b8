import { UsageError } from '../base/errors.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { TreeEntry } from '../base/tree.ts';
import type { Engine } from '../engines/engine.ts';
import type { Entry } from './description.ts';
import type { Values } from './schema.ts';

export interface Origin extends Pick<DatabaseSpec, 'image' | 'build'> {
  /** The build's context. */
  entries: TreeEntry[];
}

/** Where a database's image comes from. */
export async function originOf({ image, build }: Values, entry: Entry): Promise<Origin> {
  const written = entry.keys.get('build') ?? entry;
  if (image && build) {
    const hint = "The Dockerfile's FROM names the image that a build starts from.";
    throw new UsageError('Give "image" or "build", not both.', { place: written.place, hint });
  }
  if (build) return (await import('./build.ts')).buildOf(build, written);
  if (image) return { image, entries: [] };
  throw new UsageError('This database has no "image".', {
    place: entry.place,
    hint: 'For example, image: postgres:17',
  });
}

/** The user's files that reach the container. */
export async function filesFor(
  engine: Engine,
  { files: sources = {}, encoding }: Values,
  { entries }: Origin,
  entry: Entry,
): Promise<Pick<DatabaseSpec, 'files' | 'optionFiles'>> {
  const copies = Object.keys(sources).length > 0;
  if (!copies && entries.length === 0) return {};
  const { copiedFilesOf, optionFilesOf } = await import('./files.ts');
  const files = copies ? await copiedFilesOf(sources, entry.keys.get('files') ?? entry) : undefined;
  const names = engine.optionFiles?.names;
  return { files, optionFiles: names && (await optionFilesOf(names, files?.entries ?? [], entries, encoding)) };
}
