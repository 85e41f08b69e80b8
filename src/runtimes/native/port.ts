import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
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

/**
 * Nothing listens on a port between its release and the server's start, or while the server restarts for a capture. So
 * every dbrig also binds the UDP port of that number, until its process ends.
 */
async function claim(port: number): Promise<void> {
  const socket = createSocket('udp4').unref();
  try {
    await once(socket.bind({ port, address: LOOPBACK, exclusive: true }), 'listening');
  } catch (error) {
    socket.close();
    throw error;
  }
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
      // A fixed port may be claimed by an earlier start of this process, and a sandbox may forbid UDP.
      await claim(port).catch((error) => {
        if (fixed === undefined && codeOf(error) === 'EADDRINUSE') throw error;
      });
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
