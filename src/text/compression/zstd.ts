import { closeSync, openSync, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ZSTDDecoder } from 'zstddec/stream';

const INPUT_BYTES = 16 * 1024;

/** The content of a Zstandard file. The library takes its input synchronously. */
export async function* decompress(file: string): AsyncGenerator<Buffer> {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  const descriptor = openSync(file, 'r');
  let wanted = true;
  let idle = 0;
  function* input(): Generator<Uint8Array> {
    const buffer = Buffer.allocUnsafe(INPUT_BYTES);
    for (let size = readSync(descriptor, buffer); wanted && size > 0; size = readSync(descriptor, buffer)) {
      idle = 0;
      yield buffer.subarray(0, size);
    }
  }
  const output = decoder.decodeStreaming(input());
  /** The library does not report an error: it stands still. Each sound step takes at least one byte of input. */
  function step(): Uint8Array | undefined {
    for (let next = output.next(); !next.done; next = output.next()) {
      if (next.value.length > 0) return next.value;
      if (++idle > INPUT_BYTES) throw new Error('the data is corrupt, or was packed with --long above 27');
    }
    return undefined;
  }
  try {
    for (let bytes = step(); bytes; bytes = step()) {
      yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      await nextTurn();
    }
  } finally {
    // The library frees its memory only when its input has ended.
    wanted = false;
    try {
      while (step());
    } catch {}
    closeSync(descriptor);
  }
}
