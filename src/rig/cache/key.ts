import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { relative } from 'node:path';
import type { Inputs } from '../../base/database.ts';
import { sha256 } from '../../base/digest.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import { filesOf, type Source } from '../../base/files.ts';
import { type DatabaseSpec, isOpen } from '../../base/spec.ts';
import type { Plan } from '../start/plan.ts';

/** Raise it whenever a release would seed other data from the same inputs, or cannot read an older entry. */
const STATE_FORMAT = 2;

/** Digests of all that shapes a database's data besides its server. They do not depend on where the checkout lies. */
export interface Digests {
  settings: string;
  init: string;
  migrations: string;
  'migrate-command': string;
  fixtures: string;
  /** One for each piece of the migrations. A start that finds the seeded state never asks for them. */
  pieces(): string[];
}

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

export function inputDigests(plan: Plan, presets: string[]): Digests {
  // What is left over shapes the data, so a new key of the spec is covered unless it is named here.
  const { name, image, build, files, export: templates, directory, ...described } = plan.spec;
  const { password, adminPassword, credentials, port, bindings, ...shaping } = described;
  const { init, migrations, fixtures, migrateCommand, cacheKeyFiles, ...settings } = shaping;
  const buffer = Buffer.allocUnsafe(1 << 20);
  const known = new Map<string, string[]>();
  function named(file: string): string[] {
    const found = known.get(file) ?? [relative(directory, file), contentDigest(file, buffer)];
    known.set(file, found);
    return found;
  }
  const digest = (sources: Source[], inputs: Inputs | undefined): string =>
    digestOf([sources.map(({ path }) => relative(directory, path)), inputs?.files.map(named), inputs?.values]);
  const command = migrateCommand ? JSON.stringify([migrateCommand, templates, presets]) : '';
  return {
    // A build is part of the server's identity.
    settings: digestOf({ ...settings, files: files?.digest, open: isOpen(plan.spec) || undefined }),
    init: digest(init, plan.init),
    migrations: digest(migrations, plan.migrations),
    'migrate-command': digest(cacheKeyFiles, { files: filesOf(cacheKeyFiles), values: { command } }),
    fixtures: digest(fixtures, plan.fixtures),
    pieces: () => (plan.migrations?.pieces ?? []).map((piece) => digest([], piece)),
  };
}

export function slotOf({ name, engine }: DatabaseSpec): string {
  return `state-${STATE_FORMAT}-${name}-${engine}`.toLowerCase().replaceAll('_', '-');
}
