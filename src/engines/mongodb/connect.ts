import { type Db, MongoClient } from 'mongodb';
import type { Login } from '../../base/database.ts';
import { codeOf } from '../../base/errors.ts';
import { addressOf } from '../urls.ts';
import { MEMBER_ACCOUNT } from './launch.ts';

const USUAL_PATIENCE_MS = 10_000;

/** Rejects with the system's error if nothing listens. The driver would keep trying, and then hide it. */
function refusal(client: MongoClient): Promise<never> {
  return new Promise((_, reject) => {
    client.on('serverHeartbeatFailed', ({ failure }) => {
      if (codeOf(failure.cause) === 'ECONNREFUSED') reject(failure.cause);
    });
  });
}

/** Lends the login's database on a client that is closed when `signal` aborts. */
export async function withDatabase<T>(
  login: Login,
  signal: AbortSignal,
  use: (db: Db) => Promise<T>,
  patience = USUAL_PATIENCE_MS,
): Promise<T> {
  signal.throwIfAborted();
  const client = new MongoClient(`mongodb://${addressOf(login)}`, {
    ...(login.password && {
      auth: { username: login.username, password: login.password },
      authSource: login.username === MEMBER_ACCOUNT ? 'local' : 'admin',
    }),
    directConnection: true,
    appName: 'dbrig',
    serverSelectionTimeoutMS: patience,
    minHeartbeatFrequencyMS: 50,
    serverMonitoringMode: 'poll',
    // Otherwise MONGODB_LOG_* variables, meant for the user's program, would apply.
    mongodbLogComponentSeverities: { default: 'off' },
  });
  const cut = (): void => void client.close().catch(() => {});
  signal.addEventListener('abort', cut);
  try {
    await Promise.race([client.connect(), refusal(client)]);
    signal.throwIfAborted();
    return await use(client.db(login.database));
  } catch (error) {
    signal.throwIfAborted();
    throw error;
  } finally {
    signal.removeEventListener('abort', cut);
    await client.close();
  }
}
