import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { extract, type Pack, pack } from 'tar-stream';
import { Failure } from '../../base/errors.ts';

/** `*.pid` stands for every such name, and anything else for one file or folder of the data directory. */
function matches(path: string, pattern: string): boolean {
  return pattern.startsWith('*') ? path.endsWith(pattern.slice(1)) : `${path}/`.startsWith(`${pattern}/`);
}

function leadsOut(path: string, target: string): boolean {
  return posix.isAbsolute(target) || posix.join(posix.dirname(path), target).startsWith('..');
}

async function copyEntries(archive: AsyncIterable<Uint8Array>, target: Pack, discard: string[]): Promise<void> {
  const entries = extract();
  pipeline(Readable.from(archive, { objectMode: false }), entries).catch(() => {});
  for await (const entry of entries) {
    const { name, type, linkname } = entry.header;
    const path = name.slice(name.indexOf('/') + 1);
    if (discard.some((pattern) => matches(path, pattern))) {
      entry.resume();
    } else if (type === 'symlink' && leadsOut(path, linkname ?? '')) {
      throw new Failure(`${path} is a link out of the data directory.`);
    } else {
      await pipeline(entry, target.entry(entry.header));
    }
  }
  target.finalize();
}

/** An archive of a data directory without some of its files. Whichever tar made it, it ends with two empty blocks. */
export function repack(archive: AsyncIterable<Uint8Array>, discard: string[]): AsyncIterable<Uint8Array> {
  const target = pack();
  copyEntries(archive, target, discard).catch((error) => target.destroy(error));
  return target as AsyncIterable<Uint8Array>;
}
