import { execFile } from 'node:child_process';
import { accessSync, constants, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { Failure, messageOf } from '../../base/errors.ts';
import { naturalOrder } from '../../base/files.ts';
import type { Product } from '../../engines/native.ts';
import { serverEnvironment, withinReach } from './account.ts';
import { isReleaseOf, type Request } from './request.ts';

export interface Binaries {
  /** The path of the server's executable. */
  server: string;
  version: string;
  /** How the server describes itself, which names the build too. */
  banner: string;
}

const SYSTEM_FOLDERS = ['/usr/local/sbin', '/usr/local/bin', '/usr/sbin', '/usr/bin'];
const VERSION_WAIT_MS = 20_000;

/** The path with its folder's links resolved. The name stays, since some servers act on the one they are called by. */
function executableAt(path: string): string | undefined {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile() ? join(realpathSync(dirname(path)), basename(path)) : undefined;
  } catch {
    return undefined;
  }
}

/** The folders that a pattern with one `*` stands for, newest version first. */
function expand(pattern: string): string[] {
  const [, parent, before = '', after = '', rest = ''] = /^(.*)\/([^/]*)\*([^/]*)(.*)$/.exec(pattern) ?? [];
  if (parent === undefined) return [pattern];
  try {
    return readdirSync(parent)
      .filter((name) => name.startsWith(before) && name.endsWith(after))
      .sort((a, b) => naturalOrder(b, a))
      .map((name) => join(parent, name, rest));
  } catch {
    return [];
  }
}

function executablesIn(folders: string[], names: string[]): string[] {
  return [...new Set(folders.flatMap((folder) => names.flatMap((name) => executableAt(join(folder, name)) ?? [])))];
}

const foldersOnPath = (): string[] => (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);

export function hasProgram(name: string): boolean {
  return executablesIn([...foldersOnPath(), '/usr/bin', '/bin'], [name]).length > 0;
}

/** A program that belongs to `server`. One from elsewhere on PATH could be of another version. */
export function toolOf(server: string, names: string[]): string | undefined {
  const folders = [dirname(realpathSync(server)), dirname(server)];
  return executablesIn(
    folders.flatMap((folder) => [folder, join(folder, '../bin'), join(folder, '../scripts')]),
    names,
  )[0];
}

/** Asks a server for its version. It is another product if there is no result. */
export async function inspect(server: string, product: Product, signal: AbortSignal): Promise<Binaries | undefined> {
  const options = { env: serverEnvironment('/'), signal, timeout: VERSION_WAIT_MS };
  try {
    const { stdout } = await promisify(execFile)(server, product.versionArguments ?? ['--version'], options);
    const version = product.version.exec(stdout)?.[1];
    return version === undefined ? undefined : { server, version, banner: stdout.replace(/^\/\S+/, '').trim() };
  } catch (cause) {
    signal.throwIfAborted();
    throw new Failure(`${server} does not run: ${messageOf(cause).split('\n').at(-1)}`, { cause });
  }
}

/** The first installed server of the requested major version, and why each one before it was passed over. */
export async function findInstalled(
  { product, major }: Request,
  signal: AbortSignal,
): Promise<{ binaries?: Binaries; passedOver: string[] }> {
  const folders = [...foldersOnPath(), ...product.folders.flatMap(expand), ...SYSTEM_FOLDERS];
  const passedOver: string[] = [];
  for (const server of executablesIn(folders, product.executables)) {
    try {
      const binaries = await inspect(server, product, signal);
      if (!binaries) passedOver.push(`${server} is not ${product.title}`);
      else if (!isReleaseOf(binaries.version, major)) passedOver.push(`${server} is version ${binaries.version}`);
      else if (!withinReach(server)) passedOver.push(`${server} is closed to the account that servers run as`);
      else return { binaries, passedOver };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      passedOver.push(error.message);
    }
  }
  return { passedOver };
}
