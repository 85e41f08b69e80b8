import { Failure } from '../../../base/errors.ts';
import { readBytes } from '../../../text/bytes.ts';
import { LENGTH_BYTES } from '../verbatim.ts';

const LARGEST = 17 * 2 ** 20;
export const ARCHIVE_MAGIC = 0x8199e26d | 0;
const TERMINATOR = -1;

export function damaged(file: string, cause?: unknown): Failure {
  return new Failure('This dump is cut short or damaged.', { place: { file }, hint: 'Make or fetch it again.', cause });
}

/** The documents of a file, a few at a time. In an archive, null stands for the mark that ends a run of them. */
export async function* documentsOf(file: string, isArchive: boolean): AsyncIterable<(Buffer | null)[]> {
  let parts: Buffer[] = [];
  let [held, wanted] = [0, LENGTH_BYTES];
  // A document's length may happen to look like the start of a compressed file.
  for await (const chunk of readBytes(file, { byName: !isArchive })) {
    parts.push(chunk);
    held += chunk.length;
    if (held < wanted) continue;
    const bytes = Buffer.concat(parts);
    const found: (Buffer | null)[] = [];
    let at = 0;
    for (wanted = LENGTH_BYTES; at + LENGTH_BYTES <= bytes.length; wanted = LENGTH_BYTES) {
      const length = bytes.readInt32LE(at);
      const isMark = isArchive && (length === TERMINATOR || length === ARCHIVE_MAGIC);
      if (!isMark && (length <= LENGTH_BYTES || length > LARGEST)) throw damaged(file);
      wanted = isMark ? LENGTH_BYTES : length;
      if (at + wanted > bytes.length) break;
      if (length !== ARCHIVE_MAGIC) found.push(isMark ? null : bytes.subarray(at, at + length));
      at += wanted;
    }
    [parts, held] = [[bytes.subarray(at)], bytes.length - at];
    yield found;
  }
  if (held > 0) throw damaged(file);
}
