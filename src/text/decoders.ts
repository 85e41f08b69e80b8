import { UsageError } from '../base/errors.ts';
import { decodeKeepingBytes, findRawByte, sequenceLength } from './raw-bytes.ts';

/** Turns chunks of bytes into text, wherever they were cut. */
export interface Decoder {
  write(bytes: Buffer): string;
  end(): string;
  /** The index of the first character that stands for invalid bytes, or -1. */
  findInvalid(text: string): number;
}

const REPLACEMENT = '\ufffd';
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Holds back the end of a chunk, from the length that `whole` returns, until the rest of its character arrives. */
function carrying(whole: (bytes: Buffer) => number, decode: (bytes: Buffer) => string): Omit<Decoder, 'findInvalid'> {
  let rest: Buffer = Buffer.alloc(0);
  return {
    write(chunk) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      const length = whole(bytes);
      rest = bytes.subarray(length);
      return decode(bytes.subarray(0, length));
    },
    end: () => decode(rest),
  };
}

function wholeUtf8(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    if (sequenceLength(bytes[bytes.length - back] ?? 0) > back) return bytes.length - back;
  }
  return bytes.length;
}

function utf16(bigEndian: boolean): Decoder {
  const whole = (bytes: Buffer): number => {
    const length = bytes.length - (bytes.length % 2);
    const highByte = bytes[length - (bigEndian ? 2 : 1)] ?? 0;
    return (highByte & 0xfc) === 0xd8 ? length - 2 : length;
  };
  const decode = (bytes: Buffer): string => {
    if (bytes.length % 2 === 1) return '\ud800';
    return (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
  };
  return { ...carrying(whole, decode), findInvalid: (text) => text.search(LONE_SURROGATE) };
}

async function fromIconv(encoding: string): Promise<Decoder> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw new UsageError(`"${encoding}" is not a known encoding.`, {
      hint: 'Use a name such as utf-8, windows-1252, iso-8859-2 or shift_jis.',
    });
  }
  const decoder = iconv.getDecoder(encoding, { stripBOM: false });
  return {
    write: (bytes) => decoder.write(bytes),
    end: () => decoder.end() ?? '',
    findInvalid: (text) => text.indexOf(REPLACEMENT),
  };
}

export function isUtf8Name(encoding: string): boolean {
  return /^utf[-_]?8(?:mb[34])?$/i.test(encoding);
}

export async function decoderFor(encoding: string): Promise<Decoder> {
  if (isUtf8Name(encoding)) return { ...carrying(wholeUtf8, decodeKeepingBytes), findInvalid: findRawByte };
  const order = /^utf[-_]?16[-_]?([lb])e$/i.exec(encoding)?.[1];
  return order ? utf16(order.toLowerCase() === 'b') : fromIconv(encoding);
}
