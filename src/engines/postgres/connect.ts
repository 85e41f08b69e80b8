import pg from 'pg';
import type { Login } from '../../base/database.ts';

export type Client = pg.Client;

const asText = (value: string): string => value;

/** Opens a connection that returns every value as the server's text, and is cut when `signal` aborts. */
export async function connect(login: Login, signal: AbortSignal): Promise<Client> {
  signal.throwIfAborted();
  // The driver fills any option that is left out from a PG* variable, so each one is given.
  const config: pg.ClientConfig & { replication: string; sslnegotiation: string } = {
    host: login.host,
    port: login.port,
    database: login.database,
    user: login.username,
    password: login.password,
    ssl: false,
    sslnegotiation: 'postgres',
    replication: 'false',
    options: '-c client_encoding=UTF8',
    client_encoding: 'UTF8',
    application_name: 'dbrig',
    connectionTimeoutMillis: 10_000,
    types: { getTypeParser: () => asText },
  };
  const client = new pg.Client(config);
  const cut = (): void => void client.connection.stream.destroy();
  signal.addEventListener('abort', cut);
  client.once('end', () => signal.removeEventListener('abort', cut));
  // A lost connection also rejects the query in flight, which is where it is reported.
  client.on('error', () => {});
  try {
    await client.connect();
  } catch (error) {
    cut();
    throw error;
  }
  return client;
}

export async function withClient<T>(
  login: Login,
  signal: AbortSignal,
  use: (client: Client) => Promise<T>,
): Promise<T> {
  const client = await connect(login, signal);
  try {
    return await use(client);
  } finally {
    await client.end();
  }
}
