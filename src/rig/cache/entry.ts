import { createReadStream, createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import { Failure } from '../../base/errors.ts';
import type { State } from '../../runtimes/runtime.ts';

// An entry is a tar archive, the engine's notes as JSON, the lengths of both, and a checksum of the key, the notes and
// the archive. It is not compressed: the Actions cache does that itself, and a local file is read faster than unpacked.
const FOOTER_BYTES = 16;
const CHUNK_BYTES = 1 << 20;

export interface Entry {
  state: State;
  notes: unknown;
}

function footer(length: number, notes: Buffer, checksum: number): Buffer {
  const bytes = Buffer.alloc(FOOTER_BYTES);
  bytes.writeBigUInt64BE(BigInt(length));
  bytes.writeUInt32BE(notes.length, 8);
  bytes.writeUInt32BE(checksum, 12);
  return Buffer.concat([notes, bytes]);
}

/** Rejects if the state has `secret` in the clear. */
export async function writeEntry(
  file: string,
  key: string,
  { state, notes }: { state: AsyncIterable<Uint8Array>; notes?: unknown },
  secret: string | undefined,
  signal = new AbortController().signal,
): Promise<void> {
  const needle = Buffer.from(secret ?? '');
  const json = Buffer.from(JSON.stringify(notes ?? null));
  async function* sealed(): AsyncIterable<Uint8Array> {
    let [length, checksum, seam] = [0, crc32(json, crc32(key)), Buffer.alloc(0)];
    for await (const { buffer, byteOffset, byteLength } of state) {
      const chunk = Buffer.from(buffer, byteOffset, byteLength);
      if (secret) {
        const across = Buffer.concat([seam, chunk.subarray(0, needle.length)]);
        if (across.includes(needle) || chunk.includes(needle))
          throw new Failure('The data holds the password in the clear.');
        seam = Buffer.concat([seam, chunk.subarray(-needle.length)]).subarray(-needle.length);
      }
      length += chunk.length;
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    yield footer(length, json, checksum);
  }
  await pipeline(sealed, createWriteStream(file, { mode: 0o600, highWaterMark: 4 * CHUNK_BYTES }), { signal });
}

async function readFooter(file: string): Promise<{ length: number; json: Buffer; checksum: number }> {
  const handle = await open(file);
  const read = async (size: number, at: number): Promise<Buffer> =>
    (await handle.read(Buffer.alloc(size), 0, size, Math.max(at, 0))).buffer;
  try {
    const end = (await handle.stat()).size - FOOTER_BYTES;
    const bytes = await read(FOOTER_BYTES, end);
    const length = end - bytes.readUInt32BE(8);
    if (length <= 0 || bytes.readBigUInt64BE() !== BigInt(length)) throw new Failure('The entry is cut short.');
    return { length, json: await read(end - length, length), checksum: bytes.readUInt32BE(12) };
  } finally {
    await handle.close();
  }
}

/** Rejects if the entry is cut short. Other damage may throw only at the end of the state. */
export async function readEntry(file: string, key: string): Promise<Entry> {
  const { length, json, checksum } = await readFooter(file);
  async function* checked(): AsyncIterable<Uint8Array> {
    let sum = crc32(json, crc32(key));
    for await (const chunk of createReadStream(file, { end: length - 1, highWaterMark: CHUNK_BYTES })) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
    if (sum !== checksum) throw new Failure('The entry is damaged.');
  }
  try {
    return { state: Object.assign(checked(), { bytes: length }), notes: JSON.parse(json.toString()) };
  } catch (cause) {
    throw new Failure('The entry is damaged.', { cause });
  }
}
