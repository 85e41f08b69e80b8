import { createReadStream, statSync } from 'node:fs';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { pack } from 'tar-stream';

/** A tar archive of these files under their last names, read as it is consumed. */
export function tarOf(files: string[]): AsyncIterable<Uint8Array> {
  const archive = pack();
  async function fill(): Promise<void> {
    for (const file of files)
      await pipeline(createReadStream(file), archive.entry({ name: basename(file), size: statSync(file).size }));
    archive.finalize();
  }
  fill().catch((error) => archive.destroy(error));
  return archive as AsyncIterable<Uint8Array>;
}
