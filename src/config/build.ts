import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { contextEntries, IGNORE_FILE, matcherOf } from '../base/build-context.ts';
import { sha256 } from '../base/digest.ts';
import { displayPath, UsageError } from '../base/errors.ts';
import type { Build } from '../base/spec.ts';
import { type TreeEntry, treeDigest } from '../base/tree.ts';
import type { Written } from './description.ts';
import { outlineOf } from './dockerfile.ts';
import { readSettingsFile } from './files.ts';
import type { Values } from './schema.ts';
import { oneSource } from './sources.ts';

async function ignoredBy(files: string[]): Promise<string[]> {
  const file = files.find(existsSync);
  if (!file) return [];
  const lines = (await readSettingsFile(file)).split('\n');
  for (const [index, line] of lines.entries()) {
    try {
      matcherOf([line])('x');
    } catch (cause) {
      throw new UsageError(`"${line.trim()}" is not a valid pattern.`, { place: { file, line: index + 1 }, cause });
    }
  }
  return lines.filter((line) => /^[^#]/.test(line) && line.trim()).map((line) => line.trim());
}

/** Reads the `build` key. `image` is the one that the built image descends from. */
export async function buildOf(
  { context: folder = '.', dockerfile = 'Dockerfile', args = {}, target }: NonNullable<Values['build']>,
  origin: Omit<Written, 'value'>,
): Promise<{ build: Build; image: string; entries: TreeEntry[] }> {
  const { place } = origin;
  const { path: context, isFolder } = oneSource('build', folder, origin);
  if (!isFolder) {
    const hint = 'To name the Dockerfile too, write build: {context: FOLDER, dockerfile: NAME}.';
    throw new UsageError(`"build" must name a folder, and "${folder}" is a file.`, { place, hint });
  }
  const file = resolve(context, dockerfile);
  if (!existsSync(file)) throw new UsageError(`"build" needs ${displayPath(file)}, which does not exist.`, { place });

  const path = relative(context, file);
  const name = path.startsWith(`..${sep}`) || isAbsolute(path) ? '.dbrig.Dockerfile' : path.replaceAll(sep, '/');
  const text = await readSettingsFile(file);
  const ignore = await ignoredBy([`${file}${IGNORE_FILE}`, join(context, IGNORE_FILE)]);
  const { ancestor, ...outline } = outlineOf(text, file, { args, target });
  const entries = contextEntries({ context, name, ignore });
  const shaping = JSON.stringify([name, text, ignore, args, target, await treeDigest(entries)]);
  const digest = sha256(shaping);
  return { build: { context, file, name, text, ignore, args, target, digest, ...outline }, image: ancestor, entries };
}
