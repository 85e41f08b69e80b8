import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { codeOf, Failure, messageOf } from '../../base/errors.ts';
import { naturalOrder } from '../../base/files.ts';
import { isReleaseOf, type Request } from './request.ts';

/** Where and for how long npm runs. The folder's project may have an .npmrc. */
export interface Npm {
  directory: string;
  timeout: number;
  signal: AbortSignal;
}

function complaintOf(error: unknown): string {
  if (codeOf(error) === 'ENOENT') return 'npm is not on PATH';
  const { killed, stdout = '' } = error as { killed?: boolean; stdout?: string };
  if (killed) return 'npm did not finish within "timeout"';
  try {
    return `npm says: ${JSON.parse(stdout).error.summary}`;
  } catch {
    return messageOf(error);
  }
}

async function ask(args: string[], { directory, timeout, signal }: Npm): Promise<unknown> {
  // The project's own workspaces and devEngines have no bearing on this package.
  const flags = ['--json', '--workspaces=false', '--force', '--ignore-scripts', '--no-update-notifier'];
  try {
    const options = { cwd: directory, timeout, signal, killSignal: 'SIGKILL', maxBuffer: Infinity } as const;
    return JSON.parse((await promisify(execFile)('npm', [...args, ...flags], options)).stdout);
  } catch (cause) {
    signal.throwIfAborted();
    throw new Failure(complaintOf(cause), { cause });
  }
}

/** The newest release of the very version that was asked for, or failing that, of its major version. */
export function pickRelease(releases: string[], { version, major }: Pick<Request, 'version' | 'major'>): string {
  const newestFirst = releases.toSorted((a, b) => naturalOrder(b, a));
  const release = [version, major].flatMap((wanted) => newestFirst.filter((each) => isReleaseOf(each, wanted)))[0];
  if (release === undefined) throw new Failure(`it has no release of version ${major}`);
  return release;
}

interface Checksums {
  integrity?: string;
  shasum?: string;
}

/** Some registry proxies list only the SHA-1. */
function matches(file: string, { integrity = '', shasum }: Checksums): boolean {
  const strong = /sha512-(\S+)/.exec(integrity)?.[1];
  const hash = createHash(strong ? 'sha512' : 'sha1').update(readFileSync(file));
  return strong ? hash.digest('base64') === strong : hash.digest('hex') === shasum;
}

/** Downloads a package into an empty folder, and returns the archive. */
export async function fetchPackage(name: string, request: Request, folder: string, npm: Npm): Promise<string> {
  const releases = [await ask(['view', name, 'versions'], npm)].flat(2).map(String);
  const release = `${name}@${pickRelease(releases, request)}`;
  // From version 12, npm wraps every answer in an array.
  const [checksums = {}] = [await ask(['view', release, 'dist'], npm)].flat() as Checksums[];
  await ask(['pack', release, '--pack-destination', folder], npm);
  const archive = join(folder, readdirSync(folder)[0] ?? '');
  if (!matches(archive, checksums)) throw new Failure(`${release} does not have the checksum that the registry gives`);
  return archive;
}
