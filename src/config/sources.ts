import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { displayPath, UsageError } from '../base/errors.ts';
import { naturalOrder, type Source } from '../base/files.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Written } from './description.ts';

const GLOB = /[*?[{]/;
const COMMA_OUTSIDE_BRACES = /,(?![^{]*\})/;

function sourceAt(path: string): Source | undefined {
  try {
    return { path, isFolder: statSync(path).isDirectory() };
  } catch {
    return undefined;
  }
}

async function matches(pattern: string, directory: string): Promise<Source[]> {
  const literal = sourceAt(resolve(directory, pattern));
  if (literal) return [literal];
  if (!GLOB.test(pattern)) return [];
  const { globSync } = await import('tinyglobby');
  const found = globSync(pattern, { cwd: directory, absolute: true, onlyFiles: false, expandDirectories: false })
    .sort(naturalOrder)
    .flatMap((path) => sourceAt(resolve(path)) ?? []);
  // A pattern such as `sql/**` matches folders and also the files in them.
  const parents = new Set(found.map((source) => dirname(source.path)));
  return found.filter((source) => !parents.has(source.path));
}

function nothingMatches(key: string, pattern: string, { place, directory }: Omit<Written, 'value'>): UsageError {
  const path = resolve(directory, pattern);
  const siblings = sourceAt(dirname(path))?.isFolder && !GLOB.test(pattern) ? readdirSync(dirname(path)) : [];
  const from = displayPath(directory);
  return new UsageError(`"${key}" names "${pattern}", which matches nothing.${didYouMean(basename(path), siblings)}`, {
    place,
    hint: `Relative paths start from ${from === '.' ? directory : from}.`,
  });
}

/** Resolves one path, which is not a glob. */
export function oneSource(key: string, path: string, origin: Omit<Written, 'value'>): Source {
  const source = sourceAt(resolve(origin.directory, path));
  if (!source) throw nothingMatches(key, path, origin);
  return source;
}

/**
 * Resolves paths and globs, in their order, leaving out what an earlier one named. One text may hold several: one a
 * line, or separated by commas where it names nothing as a whole.
 */
export async function resolveSources(key: string, texts: string[], origin: Omit<Written, 'value'>): Promise<Source[]> {
  const sources = new Map<string, Source>();
  const lines = texts.flatMap((text) => text.split(/[\r\n]/)).map((line) => line.trim());
  for (const line of lines.filter(Boolean)) {
    const patterns = sourceAt(resolve(origin.directory, line)) ? [line] : line.split(COMMA_OUTSIDE_BRACES);
    for (const pattern of patterns.map((piece) => piece.trim()).filter(Boolean)) {
      const found = await matches(pattern, origin.directory);
      if (found.length === 0) throw nothingMatches(key, pattern, origin);
      for (const source of found) sources.set(source.path, source);
    }
  }
  return [...sources.values()];
}
