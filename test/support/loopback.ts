import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

/** `silent` never answers, `reset` drops the connection, `rubbish` answers 200 with HTML, and a number is a status. */
export type Fault = 'silent' | 'reset' | 'rubbish' | number;

type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;

/** An HTTP server on 127.0.0.1 that can be made to misbehave. */
export async function loopback(handle: Handler) {
  const requests: string[] = [];
  let fault: { kind: Fault; only: RegExp; times: number } | undefined;
  const server = createServer((request, response) => {
    const line = `${request.method} ${request.url}`;
    requests.push(line);
    const kind = fault?.only.test(line) && fault.times-- > 0 ? fault.kind : undefined;
    if (kind === undefined) handle(request, response);
    else if (kind === 'reset') request.socket.destroy();
    else if (kind === 'rubbish') response.end('<html>\n::error::rubbish\n</html>');
    else if (kind !== 'silent') response.writeHead(kind).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    host,
    url: `http://${host}`,
    /** `METHOD /path` of each request so far. */
    requests,
    /** Applies to the requests that match `only`. */
    fail(kind: Fault, { only = /./, times = Number.POSITIVE_INFINITY } = {}) {
      fault = { kind, only, times };
    },
    recover() {
      fault = undefined;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
