import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { codeOf, Failure, messageOf } from '../../base/errors.ts';
import { PortTaken } from '../runtime.ts';

export const LOOPBACK = '127.0.0.1';

// Below the ports that systems give to outgoing connections, one of which could take it while the server is down.
const LOWEST = 20_000;
const HIGHEST = 32_000;
const ATTEMPTS = 50;

/** A port that is held until the server is about to listen on it. */
export interface Reservation {
  port: number;
  release(): Promise<void>;
}

async function hold(port: number): Promise<Reservation> {
  const listener = createServer((socket) => socket.destroy());
  await once(listener.listen(port, LOOPBACK), 'listening');
  return { port, release: () => new Promise((resolve) => listener.close(() => resolve())) };
}

export async function reservePort(fixed: number | undefined): Promise<Reservation> {
  for (let attempt = 1; ; attempt++) {
    const port = fixed ?? randomInt(LOWEST, HIGHEST);
    try {
      return await hold(port);
    } catch (cause) {
      const taken = codeOf(cause) === 'EADDRINUSE';
      if (taken && fixed === undefined && attempt < ATTEMPTS) continue;
      if (taken) throw new PortTaken(port, cause);
      throw new Failure(`Port ${port} cannot be used: ${messageOf(cause)}.`, {
        hint: fixed === undefined ? undefined : 'Choose another "port", or leave it out to get a free one.',
        cause,
      });
    }
  }
}
