import { connect } from 'node:net';
import type { Login } from '../../base/database.ts';
import type { Client } from './connect.ts';

const CANCEL_REQUEST = 80877102;

/** Asks the server to stop what the client runs, as psql does at Ctrl-C. The query then fails, if the server obeys. */
export function requestCancel({ host, port }: Login, client: Client): void {
  const { processID, secretKey } = client as unknown as { processID: number; secretKey: number };
  const message = Buffer.alloc(16);
  for (const [index, value] of [message.length, CANCEL_REQUEST, processID, secretKey].entries()) {
    message.writeInt32BE(value, index * 4);
  }
  // Not ended from this side, because a port forwarder may then drop what it has not passed on.
  const socket = connect({ host, port }).on('error', () => {});
  socket.resume().unref().write(message);
}
