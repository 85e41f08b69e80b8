import { connect as openSocket } from 'node:net';
import mysql from 'mysql2/promise';
import type { Login } from '../../base/database.ts';

export type Client = mysql.Connection;

/** A literal for a session in which backslashes escape. */
export const quoteText = (text: string): string => mysql.escape(text);

/**
 * Opens a connection that is cut when `signal` aborts. Dates, JSON and large numbers arrive as the server's text.
 * An empty `login.database` selects none.
 */
export async function connect(
  login: Login,
  signal: AbortSignal,
  options: mysql.ConnectionOptions = {},
): Promise<Client> {
  signal.throwIfAborted();
  const socket = openSocket({ host: login.host, port: login.port, noDelay: true });
  const cut = (): void => void socket.destroy(new Error('The connection was cut.'));
  signal.addEventListener('abort', cut);
  socket.once('close', () => signal.removeEventListener('abort', cut));
  try {
    const client = await mysql.createConnection({
      stream: socket,
      database: login.database,
      user: login.username,
      password: login.password,
      // MySQL 8 asks for its key without TLS, and the server is one that dbrig started.
      allowPublicKeyRetrieval: true,
      charset: 'utf8mb4',
      dateStrings: true,
      jsonStrings: true,
      supportBigNumbers: true,
      bigNumberStrings: true,
      ...options,
    });
    // A lost connection also rejects the query in flight, which is where it is reported.
    client.on('error', () => {});
    return client;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

export async function withClient<T>(
  login: Login,
  signal: AbortSignal,
  use: (client: Client) => Promise<T>,
  options?: mysql.ConnectionOptions,
): Promise<T> {
  const client = await connect(login, signal, options);
  try {
    return await use(client);
  } finally {
    await client.end().catch(() => client.destroy());
  }
}
