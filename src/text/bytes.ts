import { createReadStream, readFileSync, statSync } from 'node:fs';
import { Failure, messageOf } from '../base/errors.ts';
import { type Compression, compressionByContent, compressionByName } from './compression/index.ts';
import { storedHead } from './formats.ts';

export { withoutCompression } from './compression/index.ts';

const SMALL_FILE_BYTES = 256 * 1024;
const CHUNK_BYTES = 64 * 1024;

export interface ByteOptions {
  /** For a format that may start with any bytes: only the file's name says whether it is compressed. */
  byName?: boolean;
}

function unreadable(file: string, error: unknown, compression?: Compression): Failure {
  const details = { place: { file }, cause: error };
  if (!compression || (error instanceof Error && 'syscall' in error)) {
    return new Failure(`This file cannot be read: ${messageOf(error)}.`, details);
  }
  const reason = messageOf(error).replace(/\.$/, '');
  return new Failure(`This file cannot be read as ${compression.name}: ${reason}.`, {
    ...details,
    hint: 'It may be cut short or damaged. Make or fetch it again.',
  });
}

/** All of a file that is small and not compressed. Hundreds of those are read much faster without streams. */
export function readSmallFile(file: string): Buffer | undefined {
  try {
    if (compressionByName(file) || statSync(file).size > SMALL_FILE_BYTES) return undefined;
    const bytes = readFileSync(file);
    return compressionByContent(bytes) ? undefined : bytes;
  } catch (error) {
    throw unreadable(file, error);
  }
}

/** A file's bytes, as a stream. If its first bytes or its name show gzip, xz or Zstandard, they are decompressed. */
export async function* readBytes(file: string, { byName }: ByteOptions = {}): AsyncGenerator<Buffer> {
  const whole = readSmallFile(file);
  if (whole) return yield whole;
  let compression = compressionByName(file);
  try {
    const head = storedHead(file);
    if (compression && statSync(file).size === 0) throw new Error('it is empty');
    if (compression || !byName) compression = compressionByContent(head) ?? compression;
    if (compression) yield* (await compression.load()).decompress(file);
    else yield* createReadStream(file, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    throw unreadable(file, error, compression);
  }
}

/** The first `length` bytes of what `readBytes` gives, or all if there are fewer. */
export async function readFirstBytes(file: string, length: number, options?: ByteOptions): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of readBytes(file, options)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size >= length) break;
  }
  return Buffer.concat(chunks, Math.min(size, length));
}
