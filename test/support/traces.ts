import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readRig } from '../../src/rig/record/record.ts';

/** The need of a suite that looks at processes or sockets. */
export const PROC = '/proc/self/cmdline';

function procFile(pid: string, name: string) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8').replaceAll('\0', ' ');
  } catch {
    return '';
  }
}

/** The processes that have any of these words in their command line. */
export function processesWith(...words: string[]) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => ({ pid: Number(pid), command: procFile(pid, 'cmdline') }))
    .filter(({ command }) => words.some((word) => command.includes(word)));
}

export const uidOf = (pid: number) => Number(/^Uid:\s+(\d+)/m.exec(procFile(String(pid), 'status'))[1]);

/** The addresses on which something listens at this port, in the kernel's hexadecimal. */
export function listenersOn(port: number) {
  const sockets = procFile('net', 'tcp') + procFile('net', 'tcp6');
  return [...sockets.matchAll(/^ *\d+: (\w+):(\w+) \S+ 0A /gm)]
    .filter((socket) => Number.parseInt(socket[2], 16) === port)
    .map((socket) => socket[1]);
}

/** The first server that a state directory records. */
export const memberIn = (state: string) => readRig(state)?.members[0];

export function foldersOf(id: string) {
  return [...new Set(['/var/tmp', '/tmp', tmpdir(), '/dev/shm'])]
    .map((root) => join(root, `dbrig-native-${id}`))
    .filter(existsSync);
}

/** Call it while a native server exists. The function lists its folders and processes, then or later. */
export function tracesOf(id: string) {
  const marks = processesWith(`dbrig-native-${id}`).flatMap(({ command }) => command.match(/dbrig-[0-9a-f]{16}/) ?? []);
  return () => [...foldersOf(id), ...processesWith(`dbrig-native-${id}`, ...marks).map(({ command }) => command)];
}
