import { once } from 'node:events';
import { Readable } from 'node:stream';
import type Docker from 'dockerode';
import { pack } from 'tar-stream';
import type { ContainerFile } from '../../engines/container.ts';

export const END_MARK_BYTES = 1024;

/** A tar archive of files, named relative to `root`. */
export function archiveOf(files: ContainerFile[], root: string): AsyncIterable<Uint8Array> {
  const archive = pack();
  for (const { path, content, mode } of files) {
    archive.entry({ name: path.slice(root.length).replace(/^\//, ''), mode }, content);
  }
  archive.finalize();
  return archive as AsyncIterable<Uint8Array>;
}

/** A tar archive of one file that has exactly `size` bytes, a whole number of blocks. */
export async function* wrapped(
  path: string,
  size: number,
  content: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const archive = pack();
  archive.entry({ name: path.slice(1), size, mode: 0o600 });
  // Only the header is the library's: the content needs no copying or padding.
  const [header] = await once(archive, 'data');
  yield header;
  yield* content;
  yield Buffer.alloc(END_MARK_BYTES);
}

/** One archive with the entries of both. The first must end with exactly the two empty blocks, as an entry does. */
export async function* joined(
  first: AsyncIterable<Uint8Array>,
  second: AsyncIterable<Uint8Array> | Uint8Array[],
): AsyncIterable<Uint8Array> {
  let held: Uint8Array = new Uint8Array();
  for await (const chunk of first) {
    if (chunk.length < END_MARK_BYTES) {
      held = Buffer.concat([held, chunk]);
      continue;
    }
    yield held;
    held = chunk;
  }
  yield held.subarray(0, -END_MARK_BYTES);
  yield* second;
}

/** Unpacks an archive in a container. If the archive throws, so does this, and the request is cut. */
export async function putArchive(
  container: Docker.Container,
  path: string,
  archive: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): Promise<void> {
  const broken = new AbortController();
  const body = Readable.from(archive, { objectMode: false }).on('error', (error) => broken.abort(error));
  try {
    await container.putArchive(body, {
      path,
      noOverwriteDirNonDir: true,
      abortSignal: AbortSignal.any([signal, broken.signal]),
    });
  } catch (error) {
    broken.signal.throwIfAborted();
    throw error;
  } finally {
    body.destroy();
  }
}
