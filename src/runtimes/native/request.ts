import { UsageError } from '../../base/errors.ts';
import { type DatabaseSpec, isOpen } from '../../base/spec.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Native, Product } from '../../engines/native.ts';
import { parseReference } from '../docker/reference.ts';

/** The binaries that can stand in for a database's image. */
export interface Request {
  native: Native;
  product: Product;
  /** The numbers in the image's tag. */
  version: string;
  /** As much of them as binaries must match. */
  major: string;
}

const CONTAINER_KEYS: Record<string, string> = {
  build: 'build',
  files: 'files',
  env: 'env',
  entrypoint: 'entrypoint',
  command: 'command',
  tls: 'tls',
  adminPassword: 'admin-password',
  ports: 'ports',
  wait: 'wait',
  client: 'client',
  tmpfs: 'TC_TMPFS',
  storageLimit: 'storage-limit',
};

const USE_DOCKER = 'Install and start Docker, with "runtime" set to auto or docker';

function isGiven(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : value !== undefined;
}

/** Whether `version` is `wanted` or one of its releases: 10.11.6 is of 10.11, and not of 10.1. */
export function isReleaseOf(version: string, wanted: string): boolean {
  return version.startsWith(wanted) && !/^\d/.test(version.slice(wanted.length));
}

/** Fails unless binaries would give all that the spec asks of a container. */
export async function requestOf(spec: DatabaseSpec): Promise<Request> {
  const refuse = (reason: string, remedy = ''): UsageError =>
    new UsageError(`"${spec.name}" cannot run without a container: ${reason}.`, { hint: `${USE_DOCKER}${remedy}.` });

  if (process.platform === 'win32') throw refuse('the native runtime needs Linux or macOS');
  const engine = engineNamed(spec.engine);
  const native = await engine.native?.();
  if (!native) throw refuse(`the engine ${engine.name} has no native runtime`);

  if (spec.service) throw refuse('it is described as a service');
  if (isOpen(spec)) throw refuse('only a container has a login without a password');
  const keys = Object.entries(spec)
    .filter(([field, value]) => field in CONTAINER_KEYS && isGiven(value))
    .map(([field]) => `"${CONTAINER_KEYS[field]}"`);
  if (keys.length > 0) {
    throw refuse(`only a container has ${keys.join(' and ')}`, `; or remove ${keys.length > 1 ? 'them' : 'it'}`);
  }

  const { repository, tag } = parseReference(spec.image);
  const name = repository.split('/').at(-1);
  const product = native.products.find(({ image }) => image === name);
  if (!product) {
    const plain = native.products.map(({ image }) => image).join(' or ');
    throw refuse(`${spec.image} may hold more than a plain ${engine.title} server`, `; or use the image ${plain}`);
  }

  // A suffix may name the base system, but not a pre-release (18beta1), for which binaries cannot be told apart.
  const version = /^\d+(\.\d+)*(?=$|-)/.exec(tag)?.[0];
  if (!version) throw refuse(`${spec.image} names no released version`, `; or give one, as in ${name}:<version>`);
  return { native, product, version, major: version.split('.').slice(0, product.majorLength).join('.') };
}
