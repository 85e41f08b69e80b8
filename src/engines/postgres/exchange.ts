import type { Duplex } from 'node:stream';
import type { Rows, Statement } from '../../sql/session.ts';
import { encodeKeepingBytes } from '../../text/raw-bytes.ts';
import type { Client } from './connect.ts';

const NOTHING = Buffer.alloc(0);

function frame(type: string, body: Buffer, terminated = false): Buffer {
  const message = Buffer.allocUnsafe(5 + body.length + Number(terminated));
  message.write(type);
  message.writeUInt32BE(message.length - 1, 1);
  body.copy(message, 5);
  if (terminated) message[message.length - 1] = 0;
  return message;
}

/** Sends the rows of a COPY until they end or the server refuses them. */
async function sendData(socket: Duplex, chunks: AsyncIterable<string>, refused: () => boolean): Promise<void> {
  for await (const chunk of chunks) {
    if (refused()) return;
    await new Promise((written) => socket.write(frame('d', encodeKeepingBytes(chunk)), written));
  }
  if (!refused()) socket.write(frame('c', NOTHING));
}

/**
 * One simple query, with its COPY data. The driver's own queries, and pg-copy-streams, send their text as UTF-8,
 * which would change the bytes of a dump in another encoding.
 */
export async function exchange(client: Client, { text, data }: Statement, onComplete?: () => void): Promise<Rows[]> {
  const socket = client.connection.stream;
  const results: Rows[] = [];
  let current: Rows = { columns: [], rows: [] };
  let failure: unknown;
  let sending: Promise<void> | undefined;
  await new Promise<void>((done) => {
    const abandonCopy = (): void => void socket.write(frame('f', Buffer.from('the script has no data for it'), true));
    const handlers = {
      submit: () => void socket.write(frame('Q', encodeKeepingBytes(text), true)),
      handleRowDescription({ fields }: { fields: { name: string }[] }) {
        current.columns = fields.map((field) => field.name);
      },
      handleDataRow: ({ fields }: { fields: (string | null)[] }) => current.rows.push(fields),
      handleCopyData({ chunk }: { chunk: Buffer }) {
        current.columns = ['copy'];
        current.rows.push([chunk.toString().replace(/\n$/, '')]);
      },
      handleCommandComplete() {
        onComplete?.();
        results.push(current);
        current = { columns: [], rows: [] };
      },
      handleCopyInResponse() {
        if (!data) return abandonCopy();
        sending = sendData(socket, data.chunks, () => failure !== undefined).catch((error) => {
          if (failure === undefined) abandonCopy();
          failure ??= error;
        });
      },
      handleEmptyQuery() {},
      handleError(error: unknown) {
        failure ??= error;
        done();
      },
      handleReadyForQuery: () => done(),
    };
    client.query(handlers);
  });
  await sending;
  if (failure !== undefined) throw failure;
  return results;
}
