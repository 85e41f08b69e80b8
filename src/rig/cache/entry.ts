import { createReadStream, createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import { Failure } from '../../base/errors.ts';
import type { State } from '../../runtimes/runtime.ts';

// An entry is a runtime's archive, then its length and a checksum that starts from the key. It is not compressed:
// the Actions cache does that itself, and a local file is read faster than it is unpacked.
const FOOTER_BYTES = 12;
const CHUNK_BYTES = 1 << 20;

export class HoldsSecret extends Error {}

function footer(length: number, checksum: number): Buffer {
  const bytes = Buffer.alloc(FOOTER_BYTES);
  bytes.writeBigUInt64BE(BigInt(length));
  bytes.writeUInt32BE(checksum, 8);
  return bytes;
}

/** Rejects with `HoldsSecret` if the state has `secret` in the clear. */
export async function writeEntry(
  file: string,
  key: string,
  state: AsyncIterable<Uint8Array>,
  secret: string | undefined,
  signal = new AbortController().signal,
): Promise<void> {
  const needle = Buffer.from(secret ?? '');
  async function* sealed(): AsyncIterable<Uint8Array> {
    let [length, checksum, seam] = [0, crc32(key), Buffer.alloc(0)];
    for await (const { buffer, byteOffset, byteLength } of state) {
      const chunk = Buffer.from(buffer, byteOffset, byteLength);
      if (secret) {
        const across = Buffer.concat([seam, chunk.subarray(0, needle.length)]);
        if (across.includes(needle) || chunk.includes(needle)) throw new HoldsSecret();
        seam = Buffer.concat([seam, chunk.subarray(-needle.length)]).subarray(-needle.length);
      }
      length += chunk.length;
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    yield footer(length, checksum);
  }
  await pipeline(sealed, createWriteStream(file, { mode: 0o600, highWaterMark: 4 * CHUNK_BYTES }), { signal });
}

async function readFooter(file: string): Promise<{ length: number; checksum: number }> {
  const handle = await open(file);
  try {
    const length = (await handle.stat()).size - FOOTER_BYTES;
    const { buffer } = await handle.read(Buffer.alloc(FOOTER_BYTES), 0, FOOTER_BYTES, Math.max(length, 0));
    if (length <= 0 || buffer.readBigUInt64BE() !== BigInt(length)) throw new Failure('The entry is cut short.');
    return { length, checksum: buffer.readUInt32BE(8) };
  } finally {
    await handle.close();
  }
}

/** Rejects if the entry is cut short. Other damage throws at the end of the state. */
export async function readEntry(file: string, key: string): Promise<State> {
  const { length, checksum } = await readFooter(file);
  async function* checked(): AsyncIterable<Uint8Array> {
    let sum = crc32(key);
    for await (const chunk of createReadStream(file, { end: length - 1, highWaterMark: CHUNK_BYTES })) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
    if (sum !== checksum) throw new Failure('The entry is damaged.');
  }
  return Object.assign(checked(), { bytes: length });
}
