import dockerignore from '@balena/dockerignore';
import type { Build } from './spec.ts';
import { type TreeEntry, treeAt } from './tree.ts';

export const IGNORE_FILE = '.dockerignore';

// The package's types describe an ES module, and it is a CommonJS function.
const ignoring = dockerignore as unknown as typeof dockerignore.default;

/** Tells whether the lines of a .dockerignore leave a path out. It throws if one of them is malformed. */
export function matcherOf(patterns: string[]): (name: string) => boolean {
  const rules = ignoring({ ignorecase: false }).add(patterns);
  return (name) => rules.ignores(name);
}

/** What a build is sent besides its Dockerfile and its .dockerignore, which go as the text that was read. */
export function contextEntries({ context, name, ignore }: Pick<Build, 'context' | 'name' | 'ignore'>): TreeEntry[] {
  const ignores = matcherOf(ignore);
  const exceptions = ignore.filter((line) => line.trim().startsWith('!'));
  const mayBeExcepted = (folder: string): boolean =>
    exceptions.some((line) => /[*?[\\]/.test(line) || line.includes(`${folder}/`));
  const enters = (folder: string): boolean => folder === '' || !ignores(folder) || mayBeExcepted(folder);
  return [...treeAt(context, '', { followLinks: false, enters })].filter(
    (entry) => !['', name, IGNORE_FILE].includes(entry.name) && !ignores(entry.name),
  );
}
