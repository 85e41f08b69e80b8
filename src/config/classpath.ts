import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { displayPath, UsageError } from '../base/errors.ts';
import type { Written } from './description.ts';

// Resources of tests come first, as they do on a test's classpath.
const FOLDERS = ['test', 'integrationTest', 'integration-test', 'intTest', 'it', 'testFixtures', 'main'].map(
  (set) => `src/${set}/resources`,
);
const MODULE_DEPTH = '{*,*/*,*/*/*}';
const NOT_MODULES = '**/{node_modules,target,build}/**';

const inModule = (module: string, name: string): string | undefined =>
  FOLDERS.map((folder) => join(module, folder, name)).find(existsSync);

/** Finds what Java would load by this name from the classpath, or with `file:` from the working directory. */
export async function findResource(
  parameter: string,
  written: string,
  { directory, place }: Omit<Written, 'value'>,
): Promise<string> {
  if (written.startsWith('file:')) {
    const path = resolve(directory, written.replace(/^file:(\/\/(?=\/))?/, ''));
    if (existsSync(path)) return path;
    throw new UsageError(`${parameter} names ${displayPath(path)}, which does not exist.`, { place });
  }
  const name = written.replace(/^(classpath:)?\/*/, '');
  const near = inModule(directory, name) ?? [join(directory, name)].find(existsSync);
  if (near) return near;

  const { globSync } = await import('tinyglobby');
  const options = { cwd: directory, absolute: true, onlyDirectories: true, expandDirectories: false };
  const found = globSync(`${MODULE_DEPTH}/src`, { ...options, ignore: NOT_MODULES })
    .sort()
    .flatMap((source) => inModule(resolve(source, '..'), name) ?? []);
  if (found[0] && found.length === 1) return found[0];
  const problem = found[0] ? `is in several modules: ${found.map(displayPath).join(', ')}` : 'is in no resource folder';
  throw new UsageError(`${parameter} names "${written}", which ${problem}.`, {
    place,
    hint: `Names are looked up in folders such as src/test/resources, below ${directory}. To give a path, write ${parameter}=file:PATH.`,
  });
}
