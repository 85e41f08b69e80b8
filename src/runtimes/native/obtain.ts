import { join } from 'node:path';
import { Failure, messageOf } from '../../base/errors.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import type { Program, Surroundings } from '../runtime.ts';
import { type Downloaded, ensureDownloaded } from './download.ts';
import { textOf } from './home.ts';
import { type Binaries, findInstalled, hasProgram, inspect } from './installed.ts';
import { isReleaseOf, type Request, requestOf } from './request.ts';
import { startServer } from './start.ts';

type Found = Binaries & Partial<Downloaded>;

function unavailable({ product, major }: Request, reasons: string[], cause?: unknown): Failure {
  const details = reasons.map((reason) => `\n  ${reason}`).join('');
  return new Failure(`${product.title} ${major} is not installed.${details}`, {
    hint: `Install ${product.packages(major)}, or put its ${product.executables[0]} on PATH. Or run the image with Docker.`,
    cause,
  });
}

async function find(request: Request, spec: DatabaseSpec, surroundings: Surroundings, task: Task): Promise<Found> {
  const { binaries, passedOver } = await findInstalled(request, task.signal);
  if (binaries) return binaries;
  const { download } = request.product;
  if (!download) throw unavailable(request, passedOver);
  try {
    const files = await ensureDownloaded({ ...surroundings, request, download, directory: spec.directory }, task);
    const fetched = await inspect(join(files.root, download.server), request.product, task.signal);
    if (fetched && isReleaseOf(fetched.version, request.major)) return { ...fetched, ...files };
    throw new Failure(`it holds ${fetched?.banner ?? 'another server'}`);
  } catch (cause) {
    task.signal.throwIfAborted();
    throw unavailable(request, [...passedOver, `${download.package} cannot be used: ${messageOf(cause)}`], cause);
  }
}

export async function obtain(spec: DatabaseSpec, surroundings: Surroundings, task: Task): Promise<Program> {
  const request = await requestOf(spec);
  const { native, product, version } = request;
  const [found, traits] = await Promise.all([find(request, spec, surroundings, task), native.traits?.()]);
  task.reporter.info(`${product.title} ${found.version} from ${found.root ? product.download?.package : found.server}`);
  if (!isReleaseOf(found.version, version)) {
    task.reporter.warn(`${spec.image} runs as ${product.title} ${found.version}: binaries match by major version.`);
  }
  // The system's release stands for its C library, whose collations order the indexes in captured data.
  const system = /^PRETTY_NAME=(.*)/m.exec(textOf('/etc/os-release'))?.[1];
  return {
    identity: ['native', found.banner, process.platform, process.arch, system, traits].filter(Boolean).join(' '),
    cacheHit: found.cacheHit ?? false,
    restartable: native.restart !== undefined && hasProgram('tar'),
    uncached: found.uncached,
    start: (launch, startTask) => startServer({ ...found, native }, launch, startTask),
  };
}
