import { createClient, ErrorReply, RESP_TYPES } from '@redis/client';
import type { Login } from '../../base/database.ts';

export type Words = (string | Buffer)[];
export type Reply = null | string | Buffer | Error | Reply[];

/** Sends one command. Those sent without waiting travel together. */
export type Send = <T = Reply>(words: Words) => Promise<T>;

// Keys and values are bytes, and integers have 64 bits.
const typeMapping = { [RESP_TYPES.BLOB_STRING]: Buffer, [RESP_TYPES.NUMBER]: String };

export function isRefusal(error: unknown): error is Error {
  return error instanceof ErrorReply;
}

/** Lends a connection that is cut when `signal` aborts. */
export async function withConnection<T>(
  login: Login,
  signal: AbortSignal,
  use: (send: Send) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const { host, port, username, password } = login;
  const client = createClient({
    socket: { host, port, connectTimeout: 10_000, reconnectStrategy: false },
    ...(password && { username, password }),
    database: Number(login.database),
    RESP: 2,
    disableClientInfo: true,
    commandOptions: { timeout: undefined },
  });
  const cut = (): void => {
    if (client.isOpen) client.destroy();
  };
  signal.addEventListener('abort', cut);
  // A lost connection also rejects the commands in flight, which is where it is reported.
  client.on('error', () => {});
  try {
    await client.connect();
    return await use((words) => client.sendCommand(words, { typeMapping }));
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', cut);
    cut();
  }
}
