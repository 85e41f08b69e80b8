import { createReadStream, readFileSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { Failure, messageOf } from '../base/errors.ts';

const SMALL_FILE_BYTES = 256 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** A file's name without `.gz`, which says nothing about its format. */
function withoutGzip(file: string): string {
  return file.replace(/\.gz$/i, '');
}

function unreadable(file: string, error: unknown): Failure {
  return new Failure(`This file cannot be read: ${messageOf(error)}.`, { place: { file }, cause: error });
}

/** All of a file that is small and not compressed. Hundreds of those are read much faster without streams. */
export function readSmallFile(file: string): Buffer | undefined {
  try {
    return withoutGzip(file) === file && statSync(file).size <= SMALL_FILE_BYTES ? readFileSync(file) : undefined;
  } catch (error) {
    throw unreadable(file, error);
  }
}

/** A file's bytes, gunzipped if its name ends in `.gz`. */
export async function* readBytes(file: string): AsyncGenerator<Buffer> {
  const whole = readSmallFile(file);
  try {
    if (whole) {
      yield whole;
    } else if (withoutGzip(file) !== file) {
      const { createGunzip } = await import('node:zlib');
      // The pipeline destroys the last stream with any error, so it surfaces in the iteration.
      yield* pipeline(createReadStream(file), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    } else {
      yield* createReadStream(file, { highWaterMark: CHUNK_BYTES });
    }
  } catch (error) {
    throw unreadable(file, error);
  }
}
