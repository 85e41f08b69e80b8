import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';

export function decompress(file: string): AsyncIterable<Buffer> {
  // The pipeline destroys the last stream with any error, so it surfaces in the iteration.
  return pipeline(createReadStream(file), createGunzip({ chunkSize: 64 * 1024 }), () => {});
}
