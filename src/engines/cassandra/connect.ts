import driver, { type Client, type QueryOptions, type types } from 'cassandra-driver';
import type { Login } from '../../base/database.ts';
import { messageOf } from '../../base/errors.ts';
import { addressOf } from '../urls.ts';

const AT_ONCE = 32;

/** A column's type as the driver describes it. `info` holds the types inside a collection, tuple or user type. */
export interface Type {
  code: number;
  info?: unknown;
}

export interface Result {
  columns: { name: string; type: Type }[];
  rows: types.Row[];
}

export interface Session {
  /** Fetches every page. With values, the statement is prepared. */
  run(statement: string, values?: unknown[]): Promise<Result>;
  /** As `run`, with each value as the server's bytes. Nothing else may run on the session meanwhile. */
  bytes(statement: string): Promise<(Buffer | null)[][]>;
}

type Decode = (this: { encodingOptions: { undecoded?(): boolean } }, bytes: Buffer | null, type: Type) => unknown;

// Decoding loses some values, such as an empty int or a date past JavaScript's range, and the driver has no switch for it.
const encoder = (driver as unknown as { Encoder: { prototype: { decode: Decode } } }).Encoder.prototype;
const { decode } = encoder;
encoder.decode = function (bytes, type): unknown {
  return this.encodingOptions.undecoded?.() ? bytes && Buffer.from(bytes) : decode.call(this, bytes, type);
};

/** The driver wraps what went wrong with the only host. */
function unwrapped(error: unknown): unknown {
  const inner = error instanceof driver.errors.NoHostAvailableError && Object.values(error.innerErrors ?? {})[0];
  return inner instanceof Error ? inner : error;
}

export const isRefusal = (error: unknown): boolean =>
  error instanceof driver.errors.AuthenticationError || /requires authentication/.test(messageOf(error));

async function allPages(client: Client, statement: string, values: unknown[] | undefined): Promise<Result> {
  const rows: Result['rows'] = [];
  const options: QueryOptions = { prepare: values !== undefined, fetchSize: 5000 };
  for (;;) {
    const page = await client.execute(statement, values, options);
    rows.push(...(page.rows ?? []));
    if (!page.pageState) return { columns: page.columns ?? [], rows };
    options.pageState = page.pageState;
  }
}

/** Lends one connection, in no keyspace, that is closed when `signal` aborts. */
export async function withSession<T>(
  login: Login,
  signal: AbortSignal,
  use: (session: Session) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  let undecoded = false;
  const client = new driver.Client({
    contactPoints: [addressOf(login)],
    ...(login.password && { credentials: { username: login.username, password: login.password } }),
    policies: {
      loadBalancing: new driver.policies.loadBalancing.RoundRobinPolicy(),
      retry: new driver.policies.retry.FallthroughRetryPolicy(),
    },
    protocolOptions: { maxVersion: 4 },
    socketOptions: { readTimeout: 0 },
    isMetadataSyncEnabled: false,
    monitorReporting: { enabled: false },
    maxPrepared: 5000,
    encoding: { map: Map, undecoded: () => undecoded } as { map: MapConstructor },
  });
  const cut = (): void => void client.shutdown().catch(() => {});
  signal.addEventListener('abort', cut);
  try {
    await client.connect();
    return await use({
      run: (statement, values) => allPages(client, statement, values),
      async bytes(statement) {
        undecoded = true;
        const { rows } = await allPages(client, statement, undefined).finally(() => {
          undecoded = false;
        });
        return rows.map((row) => row.values());
      },
    });
  } catch (error) {
    signal.throwIfAborted();
    throw unwrapped(error);
  } finally {
    signal.removeEventListener('abort', cut);
    await client.shutdown();
  }
}

/** Works on several items at a time. After a failure it starts no more, and waits for those under way. */
export async function concurrently<T>(items: readonly T[], work: (item: T) => Promise<unknown>): Promise<void> {
  const failures: [index: number, error: unknown][] = [];
  const queue = items.entries();
  async function worker(): Promise<void> {
    for (const [index, item] of queue) {
      if (failures.length > 0) return;
      await work(item).catch((error) => failures.push([index, error]));
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  const [first] = failures.sort(([a], [b]) => a - b);
  if (first) throw first[1];
}
