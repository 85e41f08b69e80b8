import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, Failure } from '../../base/errors.ts';
import type { Marking } from './home.ts';

interface Process {
  pid: number;
  group: number;
}

const HALT_WAIT_MS = 5000;
const POLL_MS = 5;

function fromProc(mark: string): Process[] {
  return readdirSync('/proc').flatMap((name) => {
    try {
      if (!/^\d+$/.test(name) || !readFileSync(`/proc/${name}/cmdline`).includes(mark)) return [];
      const stat = readFileSync(`/proc/${name}/stat`, 'utf8');
      const [, , group] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return [{ pid: Number(name), group: Number(group) }];
    } catch {
      return [];
    }
  });
}

export function fromPs(mark: string): Process[] {
  return execFileSync('/bin/ps', ['-Aww', '-o', 'pid=,pgid=,args='], { encoding: 'utf8', maxBuffer: Infinity })
    .split('\n')
    .filter((line) => line.includes(mark))
    .map((line) => {
      const [pid, group] = line.trim().split(/\s+/);
      return { pid: Number(pid), group: Number(group) };
    });
}

/**
 * The live processes of a server. A recorded number could have passed to another process since, and could not be
 * recorded before the process exists. The mark has neither fault.
 */
export function processesMarked(mark: string): Process[] {
  return process.platform === 'linux' ? fromProc(mark) : fromPs(mark);
}

export function signalProcess(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (codeOf(error) !== 'ESRCH') throw error;
  }
}

/** Resolves when none of the server's processes is left. */
export async function halt({ mark, haltSignal }: Marking): Promise<void> {
  for (const signal of [haltSignal, 'SIGKILL'] as const) {
    const signalled = new Set<number>();
    for (const deadline = performance.now() + HALT_WAIT_MS; performance.now() < deadline; await sleep(POLL_MS)) {
      const left = processesMarked(mark);
      if (left.length === 0) return;
      for (const { pid, group } of left.filter((each) => !signalled.has(each.pid))) {
        signalled.add(pid);
        signalProcess(pid === group ? -group : pid, signal);
      }
    }
  }
  const pids = processesMarked(mark).map(({ pid }) => pid);
  if (pids.length > 0) throw new Failure(`The server did not end when it was killed: process ${pids.join(', ')}.`);
}
