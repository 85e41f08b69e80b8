import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Project } from './layout.ts';

const MANIFESTS = [
  'Cargo.toml',
  'diesel.toml',
  'go.mod',
  'package.json',
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
  'pyproject.toml',
];
const LEVELS = 6;

/** The project whose manifests are nearest above a folder, within its repository. */
export function projectOf(start: string): Project {
  let folder = start;
  const holds = (name: string): boolean => existsSync(join(folder, name));
  for (let level = 0; level < LEVELS && !MANIFESTS.some(holds) && !holds('.git'); level++) folder = dirname(folder);
  const texts = new Map<string, string | undefined>();
  function textOf(name: string): string | undefined {
    if (!texts.has(name))
      texts.set(name, holds(name) ? readFileSync(join(folder, name), 'latin1').replaceAll('\0', '') : undefined);
    return texts.get(name);
  }
  return { declares: (names, pattern) => names.find((name) => textOf(name)?.match(pattern)) };
}

/** The file that shows a crate among the dependencies. A workspace's root may list its members' only in the lock file. */
export function crateIn(project: Project, crate: string): string | undefined {
  const isVirtual = !project.declares(['Cargo.toml'], /^\[package\]/m);
  return (
    project.declares(['Cargo.toml'], new RegExp(`^\\s*(?:\\[[\\w.-]*dependencies\\.)?${crate}\\s*[=.\\]]`, 'm')) ??
    (isVirtual ? project.declares(['Cargo.lock'], new RegExp(`^name = "${crate}"`, 'm')) : undefined)
  );
}
