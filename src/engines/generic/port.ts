import { connect } from 'node:net';
import { type Database, NoSuchCommand } from '../../base/database.ts';

const SOCKET_TABLES = ['cat', '/proc/net/tcp', '/proc/net/tcp6'];
const LISTENING = /^\s*\d+: ([0-9A-F]+):([0-9A-F]{4}) \S+ 0A /gm;
// Each group of four bytes is in the machine's order, which is little-endian.
const LOOPBACK = /^(([0-9A-F]{6}|0{16}FFFF0000[0-9A-F]{6})7F|0{24}01000000)$/;
const BRIEF_MS = 100;
const PATIENT_MS = 1000;

/** The ports that Linux's socket tables show as open to other hosts. */
export function listeningPorts(tables: string): number[] {
  return [...tables.matchAll(LISTENING)]
    .filter(([, address = '']) => !LOOPBACK.test(address))
    .map(([, , port = '']) => Number.parseInt(port, 16));
}

/** Resolves to whether the other side spoke first, and rejects if it hangs up before `patience` is over. */
function linger(host: string, port: number, patience: number, signal: AbortSignal): Promise<boolean> {
  const socket = connect({ host, port, signal, timeout: patience });
  return new Promise<boolean>((resolve, reject) => {
    socket.on('data', () => resolve(true));
    socket.on('timeout', () => (socket.connecting ? reject(new Error('no answer')) : resolve(false)));
    socket.on('error', reject).on('close', () => reject(new Error('the connection was closed')));
  }).finally(() => socket.destroy());
}

/** Absent where the image has no `cat`. */
export async function portsInside({ execute }: Database, signal: AbortSignal): Promise<number[] | undefined> {
  try {
    const tables = (await execute?.(SOCKET_TABLES, { signal, wholeOutput: true }))?.stdout;
    return tables?.includes('local_address') ? listeningPorts(tables) : undefined;
  } catch (error) {
    if (error instanceof NoSuchCommand) return undefined;
    throw error;
  }
}

/**
 * Docker's proxy accepts a connection for a server that does not listen yet, and then hangs up. On a busy machine it
 * is slow to, so silence is checked against the container's own sockets where the image has `cat`.
 */
export async function checkPort(database: Database, port: number, signal: AbortSignal): Promise<void> {
  const held = (patience: number): Promise<boolean> =>
    linger(database.user.host, database.access?.ports[port] ?? 0, patience, signal).catch((cause) => {
      throw new Error(`nothing listens on port ${port} of the container, or only on its loopback address`, { cause });
    });
  if (await held(BRIEF_MS)) return;
  const listens = (await portsInside(database, signal))?.includes(port);
  if (listens === false) throw new Error(`nothing listens on port ${port} of the container`);
  if (listens === undefined) await held(PATIENT_MS);
}
