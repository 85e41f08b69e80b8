import { relative } from 'node:path';

/** The text of dist/.npmignore. It keeps the bundles that only the action loads out of the npm package. */
export function npmIgnoreOf({ outputs }) {
  const needed = new Set(['dist/cli.js']);
  for (const file of needed) {
    for (const { path, external } of outputs[file].imports) if (!external) needed.add(path);
  }
  return Object.keys(outputs)
    .filter((file) => !needed.has(file))
    .map((file) => `/${relative('dist', file)}\n`)
    .sort()
    .join('');
}
