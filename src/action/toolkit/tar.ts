import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join, resolve } from 'node:path';
import { shellWith } from '../../base/programs.ts';
import translation from './busybox-tar.sh';

const PATH = process.env.PATH ?? '';

/** Where `tar` is BusyBox's, as in Alpine, puts one before it that takes the options of @actions/cache. */
export function adaptTar(): void {
  const tar = PATH.split(delimiter)
    .map((folder) => join(folder, 'tar'))
    .find(existsSync);
  if (!tar || !basename(realpathSync(tar)).startsWith('busybox')) return;
  const folder = resolve('bin');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'tar'), `#!/bin/sh\n${shellWith(translation, { tar })}`, { mode: 0o755 });
  process.env.PATH = `${folder}${delimiter}${PATH}`;
}
