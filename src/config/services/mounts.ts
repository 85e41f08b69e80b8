import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { displayPath, type Place, UsageError } from '../../base/errors.ts';
import type { ComposeService } from './model.ts';

const USUAL_DATA = /^\/(var\/(lib|opt)\/[^/]+(\/(log|secrets|mnesia))?|bitnami(\/.*)?|(.*\/)?(ora)?data(\/db)?)$/;

/** A folder with one of these holds a server's data, wherever it is mounted. */
const DATA_MARKS = ['PG_VERSION', 'ibdata1', 'WiredTiger'];
const DATA_OPTION = /(?:^| )(?:--(?:datadir|dbpath|dir)[= ]|-D ?)(\/\S+)/;

const holdsData = (folder: string): boolean => DATA_MARKS.some((name) => existsSync(join(folder, name)));

export interface Mounts {
  /** Sources by target, as in the key `files`. */
  files: Record<string, string>;
  emptied: string[];
  volumes: string[];
  tmpfs: Record<string, string>;
}

interface Context {
  /** Absent for a generic container. */
  data: RegExp | undefined;
  oneShot: boolean;
  place: Place;
  warn(message: string): void;
}

/** Bind mounts become copies, and data starts empty: a developer's volumes and data folders are never opened. */
export function mountsOf(definition: ComposeService, { data, oneShot, place, warn }: Context): Mounts {
  const tmpfs = Object.fromEntries(
    (definition.tmpfs ?? []).map((text) => text.split(':')).map(([path, how = '']) => [path, how]),
  );
  const mounts: Mounts = { files: {}, emptied: [], volumes: [], tmpfs };
  const moved = definition.environment?.PGDATA ?? DATA_OPTION.exec(definition.command?.join(' ') ?? '')?.[1];
  const isDataPath = (path: string): boolean =>
    (data?.test(path) || `${moved}/`.startsWith(`${path}/`)) && !posix.extname(path);
  for (const { type, source = '', target: written, read_only: readOnly } of definition.volumes ?? []) {
    const target = posix.resolve('/', written);
    if (data && (isDataPath(target) || (type === 'bind' && holdsData(source)))) continue;
    if (type === 'tmpfs') tmpfs[target] = '';
    else if (type === 'volume') mounts.volumes.push(target);
    if (type === 'tmpfs' || type === 'volume') continue;
    const found = statSync(source, { throwIfNoEntry: false });
    if (type !== 'bind' || source.endsWith('.sock') || (found && !found.isFile() && !found.isDirectory())) {
      throw new UsageError(`The mount at ${target} is no file or folder, so it cannot be copied in.`, { place });
    }
    if (found?.isFile()) {
      mounts.files[target] = source;
    } else if (!data && !readOnly && !oneShot && USUAL_DATA.test(target)) {
      if (found)
        warn(
          `${target} is taken for a data folder, and starts empty. To have ${displayPath(source)} copied in, mount it read-only.`,
        );
      mounts.volumes.push(target);
    } else {
      if (found) mounts.files[target] = source;
      else warn(`${displayPath(source)} does not exist, so ${target} is an empty folder, as with Docker.`);
      mounts.emptied.push(target);
    }
  }
  return mounts;
}
