import { spawn } from 'node:child_process';
import type { Client } from './connect.ts';

/** Reads the answers, after the protocol's command to quit, which the server takes once the query has ended. */
const FINISH = "new net.Socket({fd:3}).on('error',()=>{}).resume().write(Buffer.from([1,0,0,0,1]))";

/**
 * The server gives a query of several statements up when it cannot send an answer. So while `work` runs, another process
 * shares the connection, and sees the query through if this one is killed.
 */
export async function seenThrough<T>(client: Client, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const { stream } = (client as unknown as { connection: { stream: { _handle?: { fd: number } } } }).connection;
  const descriptor = stream._handle?.fd ?? -1;
  if (descriptor < 0) return work();
  const heir = spawn('sh', ['-c', 'read -r _ || exec "$0" -e "$1"', process.execPath, FINISH], {
    stdio: ['pipe', 'ignore', 'ignore', descriptor],
    detached: true,
  }).on('error', () => {});
  heir.unref();
  try {
    return await work();
  } finally {
    heir.stdin?.on('error', () => {}).end(signal.aborted ? '' : '\n');
  }
}
