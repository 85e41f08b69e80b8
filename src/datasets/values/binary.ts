import { BadValue } from './spelling.ts';

const HEX_PREFIX = /^(?:0x|\\x)(?=[\da-f]*$)/i;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

/** Hex has a prefix, so that no value has two readings. `[TEXT]` and `[BASE64]` are DbUnit's. */
export function readBytes(text: string): Buffer {
  const label = /^\[TEXT(?: UTF-8)?\]/i.exec(text)?.[0];
  if (label) return Buffer.from(text.slice(label.length));
  const compact = text.replace(/\s+/g, '');
  if (UUID.test(compact)) return Buffer.from(compact.replaceAll('-', ''), 'hex');
  const isHex = HEX_PREFIX.test(compact);
  if (isHex && compact.length % 2 === 0) return Buffer.from(compact.slice(2), 'hex');
  const base64 = compact.replace(/^\[BASE64\]/i, '');
  if (!isHex && base64.length % 4 === 0 && BASE64.test(base64)) return Buffer.from(base64, 'base64');
  throw new BadValue('is neither hex nor base64', { hint: 'Write bytes as 0x00ff, as AP8=, or as [TEXT]some text.' });
}

/** Base64 that `readBytes` cannot take for hex. */
export function toBase64(bytes: Buffer): string {
  const text = bytes.toString('base64');
  return HEX_PREFIX.test(text) ? `[BASE64]${text}` : text;
}
