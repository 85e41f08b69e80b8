import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, Failure } from '../../base/errors.ts';
import type { RuntimeName } from '../../base/settings.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Lifetime } from '../host.ts';

const FORMAT = 1;

export interface Timing {
  phase: string;
  milliseconds: number;
}

export interface Address {
  host: string;
  port: number;
  /** The exported port for each port of the server. */
  ports: Record<number, number>;
  containerId: string;
  startedAt?: string | undefined;
}

/** One database of a rig. It is recorded before its server is created. */
export interface Member {
  id: string;
  spec: DatabaseSpec;
  runtime: RuntimeName;
  password: string;
  /** Where it is not the engine's usual one. */
  administrator?: string | undefined;
  /** With `tls`, the authority's certificate. */
  caFile?: string | undefined;
  /** As in `Administration.facts`. */
  facts?: Record<string, string> | undefined;
  /** Where its log stood when it was ready. */
  logMark?: number | undefined;
  /** Absent until the server has started. */
  address?: Address | undefined;
  /** A digest of all that shaped it, which tells a second `up` whether anything changed. */
  fingerprint?: string | undefined;
  imageCacheHit: boolean;
  stateCacheHit: boolean;
  /** The cached state that it started from, in words. */
  reused?: string | undefined;
  uncached?: unknown;
  timings: Timing[];
}

/** The record of what runs. */
export interface Rig {
  /** The state directory that holds this record. */
  directory: string;
  lifetime: Lifetime;
  /** Whether every database is seeded and ready. */
  ready: boolean;
  presets: string[];
  /** The servers' network. It is recorded before it is created. */
  network?: string | undefined;
  members: Member[];
}

export function recordFile(directory: string): string {
  return join(directory, 'rig.json');
}

/** What is kept beside the record for each member: its set-up log, its clones, its stashes, an entry under way and its authority. */
export const MEMBER_FILES = ['setup', 'copies', 'tickets', 'state', 'ca.pem', 'ca.jks'] as const;

export function memberFile(directory: string, { id }: Member, kind: (typeof MEMBER_FILES)[number]): string {
  return join(directory, `${id}.${kind}`);
}

/** The record holds passwords, so only its owner may read it. */
export function writeRig({ directory, ...rest }: Rig): void {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const draft = `${recordFile(directory)}.${process.pid}`;
  writeFileSync(draft, JSON.stringify({ format: FORMAT, ...rest }), { mode: 0o600 });
  renameSync(draft, recordFile(directory));
}

export function readRig(directory: string): Rig | undefined {
  const file = recordFile(directory);
  try {
    const { format, ...rest } = JSON.parse(readFileSync(file, 'utf8'));
    if (format !== FORMAT || !Array.isArray(rest.members)) throw new Error('Unknown format.');
    return { ...rest, directory };
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT') return undefined;
    const hint = 'Delete the file. Containers that it recorded have the label dbrig.server.';
    throw new Failure('The record of what runs cannot be read.', { place: { file }, hint, cause });
  }
}
