import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { relative } from 'node:path';
import type { Step } from '../../base/database.ts';
import { sha256 } from '../../base/digest.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import { filesOf, type Source } from '../../base/files.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Plan } from '../start/plan.ts';

/** Raise it whenever a release would seed other data from the same inputs, or cannot read an older entry. */
const STATE_FORMAT = 1;

/** The parts of a key, in order, as a miss names them. */
const PARTS = ['the server', 'settings', 'init', 'migrations', 'migrate-command', 'fixtures'];

export const digestOf = (value: unknown): string => sha256(JSON.stringify(value)).slice(0, 16);

function contentDigest(file: string, buffer: Buffer): string {
  const hash = createHash('sha256');
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      hash.update(buffer.subarray(0, size));
    }
    return hash.digest('hex');
  } catch (cause) {
    throw new Failure(`Cannot be read: ${messageOf(cause)}`, { place: { file }, cause });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Digests of all that shapes a database's data besides its server. They do not depend on where the checkout lies. */
export function inputDigests(plan: Plan, presets: string[]): string[] {
  // What is left over shapes the data, so a new key of the spec is covered unless it is named here.
  const { name, image, build, files, password, port, export: templates, directory, ...shaping } = plan.spec;
  const { init, migrations, fixtures, migrateCommand, cacheKeyFiles, ...settings } = shaping;
  const buffer = Buffer.allocUnsafe(1 << 20);
  const digest = (sources: Source[], step: Pick<Step, 'files' | 'values'> | undefined): string =>
    digestOf([
      sources.map(({ path }) => relative(directory, path)),
      step?.files.map((file) => [relative(directory, file), contentDigest(file, buffer)]),
      step?.values,
    ]);
  const command = migrateCommand ? JSON.stringify([migrateCommand, templates, presets]) : '';
  return [
    // A build is part of the server's identity.
    digestOf({ ...settings, files: files?.digest }),
    digest(init, plan.init),
    digest(migrations, plan.migrations),
    digest(cacheKeyFiles, { files: filesOf(cacheKeyFiles), values: { command } }),
    digest(fixtures, plan.fixtures),
  ];
}

export function slotOf({ name, engine }: DatabaseSpec): string {
  return `state-${STATE_FORMAT}-${name}-${engine}`.toLowerCase().replaceAll('_', '-');
}

/** An entry's name is its key, then the time of its capture in milliseconds. */
export function keyOf(identity: string, inputs: string[]): string {
  return `${[digestOf(identity), ...inputs].join('.')}.`;
}

/** The parts in which an entry differs from a key. */
export function differences(entryName: string, key: string): string[] {
  const [old, now] = [entryName.split('.'), key.split('.')];
  return PARTS.filter((_, index) => old[index] !== now[index]);
}
