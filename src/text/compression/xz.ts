import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';
import library from 'xz-decompress';

const { XzReadableStream } = library;

// The library lets one stream run at a time, so that reading two files in turns would never end. Here each stream gets
// a decoder of its own in place of the lock.
const internals = XzReadableStream as unknown as { _contextMutex: object; _getModuleInstance(): Promise<void> };
internals._contextMutex = { acquire: () => internals._getModuleInstance(), release() {} };

const FOOTER_BYTES = 12;
const FOOTER_MARK = 'YZ';

/** The offset after the first stream footer: a checksum, the six bytes that it covers, and the mark. */
function endOfStream(bytes: Buffer): number | undefined {
  for (let at = bytes.indexOf(FOOTER_MARK, 10); at !== -1; at = bytes.indexOf(FOOTER_MARK, at + 1)) {
    if (bytes.readUInt32LE(at - 10) === crc32(bytes.subarray(at - 6, at))) return at + FOOTER_MARK.length;
  }
  return undefined;
}

/** The content of an xz file. It may hold several streams, and the library would stop in silence after the first. */
export async function* decompress(file: string): AsyncGenerator<Buffer> {
  const source = createReadStream(file);
  const chunks: AsyncIterator<Buffer> = source[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  async function readMore(): Promise<boolean> {
    const next = await chunks.next();
    if (!next.done) rest = Buffer.concat([rest, next.value]);
    return !next.done;
  }
  async function skipPadding(): Promise<boolean> {
    while (rest.every((byte) => byte === 0)) {
      rest = Buffer.alloc(0);
      if (!(await readMore())) return false;
    }
    rest = rest.subarray(rest.findIndex((byte) => byte !== 0));
    return true;
  }
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    for (;;) {
      const end = endOfStream(rest);
      const length = end ?? rest.length - FOOTER_BYTES;
      if (length > 0) {
        controller.enqueue(rest.subarray(0, length));
        rest = rest.subarray(length);
        return end === undefined ? undefined : controller.close();
      }
      if (!(await readMore())) throw new Error('unexpected end of file');
    }
  }
  try {
    do {
      for await (const bytes of new XzReadableStream(new ReadableStream({ pull }))) {
        if (bytes.length > 0) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      }
    } while (await skipPadding());
  } catch (cause) {
    if (!(cause instanceof Error) || !cause.message.startsWith('get_next_output')) throw cause;
    throw new Error('the data is corrupt, or was packed with --check=sha256 or an unusual filter', { cause });
  } finally {
    source.destroy();
  }
}
