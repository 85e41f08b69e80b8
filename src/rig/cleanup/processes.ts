import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf } from '../../base/errors.ts';

/** A process. Its number alone could pass to another. */
export interface ProcessId {
  pid: number;
  /** In clock ticks since the boot. Only Linux tells. */
  started?: string | undefined;
}

/** Where process numbers and paths have one meaning. */
export interface Machine {
  host: string;
  boot: string;
  namespaces: string;
}

function orEmpty(read: () => string): string {
  try {
    return read().trim();
  } catch {
    return '';
  }
}

function statOf(pid: number): { name: string; ended: boolean; parent: number; started: string } | undefined {
  const [, name, rest] = /^\d+ \((.*)\) (.*)/s.exec(orEmpty(() => readFileSync(`/proc/${pid}/stat`, 'utf8'))) ?? [];
  const fields = rest?.split(' ') ?? [];
  return name ? { name, ended: fields[0] === 'Z', parent: Number(fields[1]), started: fields[19] ?? '' } : undefined;
}

export function thisMachine(): Machine {
  return {
    host: hostname(),
    boot: orEmpty(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')),
    namespaces: ['pid', 'mnt'].map((kind) => orEmpty(() => readlinkSync(`/proc/self/ns/${kind}`))).join(''),
  };
}

export function processNumbered(pid: number): ProcessId {
  return { pid, started: statOf(pid)?.started };
}

export const thisProcess = (): ProcessId => processNumbered(process.pid);

/** The nearest ancestor of this process that has one of these names. */
export function ancestorNamed(names: string[]): ProcessId | undefined {
  for (let pid = process.ppid; pid > 0; ) {
    const stat = statOf(pid);
    if (!stat) return undefined;
    if (names.includes(stat.name)) return { pid, started: stat.started };
    pid = stat.parent;
  }
  return undefined;
}

/** In doubt a process is alive: another user's may be hidden. */
export function isAlive({ pid, started }: ProcessId): boolean {
  const stat = statOf(pid);
  if (stat) return !stat.ended && (started === undefined || stat.started === started);
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
