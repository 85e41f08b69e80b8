import { once } from 'node:events';
import { connect } from 'node:net';
import type { Login } from '../../base/database.ts';

/** The request OPTIONS in version 4 of the protocol, which needs no session. */
const OPTIONS = Buffer.from([4, 0, 0, 0, 5, 0, 0, 0, 0]);

/** Rejects unless the server itself answers, and not only the engine's proxy. A client of the driver costs far more. */
export async function listens({ host, port }: Login, signal: AbortSignal): Promise<void> {
  const socket = connect({ host, port, signal });
  try {
    socket.on('end', () => socket.destroy(new Error('The server does not listen yet.'))).write(OPTIONS);
    await once(socket, 'data');
  } finally {
    socket.on('error', () => {}).destroy();
  }
}
