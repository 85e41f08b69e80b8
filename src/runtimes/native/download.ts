import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { CacheStore } from '../../base/cache.ts';
import { sha256 } from '../../base/digest.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { Download } from '../../engines/native.ts';
import type { Surroundings } from '../runtime.ts';
import { fetchPackage } from './npm.ts';
import type { Request } from './request.ts';
import { isIntact, packageIn, unpack } from './unpacked.ts';

/** An archive that the cache store does not have yet. */
export interface Uncached {
  slot: string;
  archive: string;
}

export interface Downloaded {
  /** The folder of the package's files. */
  root: string;
  cacheHit: boolean;
  uncached?: Uncached | undefined;
}

interface Order extends Surroundings {
  request: Request;
  download: Download;
  /** Where npm runs. */
  directory: string;
}

const DRAFT = '.draft-';
const ABANDONED_AFTER_MS = 3_600_000;

const discard = (path: string): void => rmSync(path, { recursive: true, force: true });

/** An entry is named after its content, which is how a damaged one is known. */
const entryName = (archive: string): string => sha256(readFileSync(archive));

function slotOf({ download, request }: Order): string {
  return `${download.package.replace('@', '').replace('/', '-')}-${request.version}`;
}

function newDraft(parent: string): string {
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent).filter((each) => each.startsWith(DRAFT))) {
    const changed = statSync(join(parent, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - changed > ABANDONED_AFTER_MS) discard(join(parent, name));
  }
  return mkdtempSync(join(parent, DRAFT));
}

async function fromStore(order: Order, task: Task): Promise<string | undefined> {
  const entry = await order.store.restore(slotOf(order), '', task);
  if (!entry || entryName(entry.file) === entry.name) return entry?.file;
  task.reporter.warn(`The cached copy of ${order.download.package} is damaged, and was not used.`);
  return undefined;
}

async function getArchive(order: Order, draft: string, task: Task): Promise<{ archive: string; cacheHit: boolean }> {
  const { request, download, directory, settings } = order;
  const cached = settings.cacheImages === true ? await fromStore(order, task) : undefined;
  if (cached) return { archive: cached, cacheHit: true };
  task.reporter.info(`Downloading ${download.package} ${request.version} with npm`);
  try {
    const npm = { directory, timeout: settings.timeout, signal: task.signal };
    return { archive: await fetchPackage(download.package, request, draft, npm), cacheHit: false };
  } catch (error) {
    const spare = error instanceof Failure && settings.cacheImages === 'fallback' && (await fromStore(order, task));
    if (!spare) throw error;
    task.reporter.warn(`Using the cached copy of ${download.package}, because ${messageOf(error)}`);
    return { archive: spare, cacheHit: true };
  }
}

/** Moves a finished draft into place, unless another run got there first. */
function publish(draft: string, folder: string): boolean {
  if (isIntact(folder)) return false;
  try {
    renameSync(draft, folder);
    return true;
  } catch (error) {
    if (isIntact(folder)) return false;
    throw error;
  }
}

/** The package's files: from this machine, else from the cache store, else from the user's npm registry. */
export async function ensureDownloaded(order: Order, task: Task): Promise<Downloaded> {
  const slot = slotOf(order);
  const folder = join(order.cacheDirectory, 'binaries', slot);
  const root = packageIn(folder);
  if (existsSync(folder)) {
    if (isIntact(folder)) return { root, cacheHit: false };
    task.reporter.warn(`The binaries in ${folder} are damaged, and will be replaced.`);
    discard(folder);
  }
  const draft = newDraft(dirname(folder));
  try {
    const { archive, cacheHit } = await getArchive(order, draft, task);
    await unpack(archive, draft, order.download);
    const worthKeeping = publish(draft, folder) && !cacheHit && order.settings.cacheImages && order.store.writable;
    return { root, cacheHit, uncached: worthKeeping ? { slot, archive: join(folder, basename(archive)) } : undefined };
  } finally {
    discard(draft);
  }
}

export async function keepArchive({ slot, archive }: Uncached, store: CacheStore, task: Task): Promise<void> {
  if (existsSync(archive)) await store.save(slot, entryName(archive), archive, task);
}
