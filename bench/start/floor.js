// The floor: `docker run` on a volume that is already initialised and migrated, probed every 15 ms.
import { setTimeout as sleep } from 'node:timers/promises';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { execute } from '../measure.js';
import { applyWithClient } from './client.js';

const docker = async (...args) => (await execute('docker', args)).stdout.trim();
const LOGIN = { host: '127.0.0.1', password: 'test' };

const POSTGRES = {
  port: 5432,
  data: '/var/lib/postgresql/data',
  env: ['POSTGRES_USER=test', 'POSTGRES_PASSWORD=test'],
  async connect(port) {
    const client = new pg.Client({ ...LOGIN, port, user: 'test', database: 'test' });
    await client.connect();
    return client;
  },
};
const MYSQL = {
  port: 3306,
  data: '/var/lib/mysql',
  env: ['MYSQL_ROOT_PASSWORD=test'],
  connect: (port) => mysql.createConnection({ ...LOGIN, port, user: 'root', allowPublicKeyRetrieval: true }),
};

export async function floorOf({ engine, image, files }) {
  const server = engine === 'postgres' ? POSTGRES : MYSQL;
  const volume = await docker('volume', 'create');

  async function once(use) {
    const started = performance.now();
    const flags = [
      '-v',
      `${volume}:${server.data}`,
      '-p',
      `127.0.0.1::${server.port}`,
      ...server.env.flatMap((pair) => ['-e', pair]),
    ];
    const id = await docker('run', '-d', ...flags, image);
    try {
      // Asking for the port is no part of the start, and is over long before the server is up.
      const port = (await docker('port', id)).split(':').at(-1);
      let client;
      while (!client) {
        if (performance.now() - started > 120_000) throw new Error(`${image} did not start.`);
        client = await server.connect(Number(port)).catch(() => sleep(15));
      }
      await client.query('SELECT 1');
      const milliseconds = performance.now() - started;
      await client.end();
      use?.(port);
      return milliseconds;
    } finally {
      await docker('stop', id);
      await docker('rm', '-v', id);
    }
  }

  await once((port) => applyWithClient(engine, { port, password: 'test' }, files));
  return { measure: () => once(), close: () => docker('volume', 'rm', volume) };
}
