import { isUtf8 } from 'node:buffer';

/**
 * Dumps can hold bytes that are not UTF-8 and must reach the server unchanged. Each travels through the text as the
 * lone surrogate U+DC00 + byte, which no valid file can contain (Python's "surrogateescape").
 */
const ESCAPE_BASE = 0xdc00;
const RAW_BYTE = /[\udc80-\udcff]/u;

/** How many bytes the UTF-8 sequence that starts with `lead` should have. */
export function sequenceLength(lead: number): number {
  return lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
}

/** Decodes UTF-8, keeping each invalid byte as an escape. */
export function decodeKeepingBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const units = Buffer.allocUnsafe(bytes.length * 2);
  let size = 0;
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at] ?? 0;
    const end = at + sequenceLength(lead);
    if (lead >= 0xc2 && ((bytes[at + 1] ?? 0) & 0xc0) === 0x80 && isUtf8(bytes.subarray(at, end))) {
      size += units.write(bytes.toString('utf8', at, end), size, 'utf16le');
      at = end;
    } else {
      size = units.writeUInt16LE(lead < 0x80 ? lead : ESCAPE_BASE + lead, size);
      at++;
    }
  }
  return units.toString('utf16le', 0, size);
}

/** The index of the first escaped byte, or -1. */
export function findRawByte(text: string): number {
  return text.search(RAW_BYTE);
}

/** The bytes that `decodeKeepingBytes` read. */
export function encodeKeepingBytes(text: string): Buffer {
  if (!RAW_BYTE.test(text)) return Buffer.from(text);
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(text));
  let size = 0;
  for (const character of text) {
    const unit = character.charCodeAt(0);
    if (unit < 0x80 || (unit >= 0xdc80 && unit <= 0xdcff)) bytes[size++] = unit & 0xff;
    else size += bytes.write(character, size);
  }
  return bytes.subarray(0, size);
}
