import { createReadStream } from 'node:fs';
import { pack } from 'tar-stream';
import { type TreeEntry, unreadable } from '../../base/tree.ts';

/** A tar archive of the user's files, read as it is consumed, and of some texts by name. */
export function treeArchive(entries: TreeEntry[], texts: Record<string, string> = {}): AsyncIterable<Uint8Array> {
  const archive = pack();

  function add({ source, ...header }: TreeEntry): Promise<void> {
    return new Promise((resolve, reject) => {
      const fail = (cause: unknown): void => reject(unreadable(source, cause));
      const sink = archive.entry(header, (error) => (error ? fail(error) : resolve())).on('error', fail);
      if (header.type !== 'file') return;
      const content = createReadStream(source).on('error', fail);
      sink.on('close', () => content.destroy());
      content.pipe(sink as unknown as NodeJS.WritableStream);
    });
  }

  async function fill(): Promise<void> {
    for (const entry of entries) await add(entry);
    for (const [name, text] of Object.entries(texts)) archive.entry({ name, mode: 0o644 }, text).on('error', () => {});
    archive.finalize();
  }

  fill().catch((error) => archive.destroy(error));
  return archive as AsyncIterable<Uint8Array>;
}
