// An .rdb file holds each value as RESTORE takes it, so this only has to find where each one ends.
import { Failure } from '../../base/errors.ts';
import type { Words } from './connect.ts';
import { crc64 } from './crc64.ts';

const HEADER_BYTES = 9;
const CHECKSUM_BYTES = 8;
/** The format that a payload claims. Every server that dbrig runs takes it, and refuses the types that it lacks. */
const PAYLOAD_VERSION = Buffer.from([9, 0]);
const ENCODED = -1;

function expand(packed: Buffer, length: number): Buffer {
  const plain = Buffer.alloc(length);
  for (let from = 0, to = 0; from < packed.length; ) {
    const control = packed.readUInt8(from++);
    if (control < 32) {
      to += packed.copy(plain, to, from, from + control + 1);
      from += control + 1;
      continue;
    }
    const size = (control >> 5) + (control >> 5 === 7 ? packed.readUInt8(from++) : 0) + 2;
    const back = ((control & 31) << 8) + packed.readUInt8(from++) + 1;
    for (const end = to + size; to < end; to++) plain[to] = plain.readUInt8(to - back);
  }
  return plain;
}

class Reader {
  at = HEADER_BYTES;
  readonly bytes: Buffer;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  take(count: number): Buffer {
    if (this.at + count > this.bytes.length) throw new RangeError('The file ends.');
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  length(): number {
    const first = this.bytes.readUInt8(this.at++);
    if (first < 0x40) return first;
    if (first < 0x80) return ((first & 0x3f) << 8) | this.bytes.readUInt8(this.at++);
    if (first >= 0xc0) return ENCODED;
    return first === 0x80 ? this.take(4).readUInt32BE() : Number(this.take(8).readBigUInt64BE());
  }

  string(wanted = true): Buffer {
    const length = this.length();
    if (length !== ENCODED) return this.take(length);
    const kind = this.bytes.readUInt8(this.at - 1) & 0x3f;
    if (kind < 3) return Buffer.from(String(this.take(2 ** kind).readIntLE(0, 2 ** kind)));
    const [packed, plain] = [this.length(), this.length()];
    return wanted ? expand(this.take(packed), plain) : this.take(packed);
  }

  /** Passes over fields: `s` is a string, `n` a length, `f` a number as text, and a digit so many bytes. */
  skip(fields: string): void {
    for (const field of fields) {
      if (field === 's') this.string(false);
      else if (field === 'n') this.length();
      else if (field !== 'f') this.take(Number(field));
      // The largest three stand for infinities and NaN.
      else if (this.take(1).readUInt8() < 253) this.take(this.bytes.readUInt8(this.at - 1));
    }
  }

  each(fields: string, more?: () => void): void {
    for (let left = this.length(); left > 0; left--) {
      this.skip(fields);
      more?.();
    }
  }
}

function skipStream(reader: Reader, generation: number): void {
  reader.each('ss');
  reader.skip(generation > 1 ? 'nnnnnnnn' : 'nnn');
  reader.each(generation > 1 ? 'snnn' : 'snn', () => {
    reader.each('888n');
    reader.each(generation > 2 ? 's88' : 's8', () => reader.each('88'));
  });
}

function skipModuleValue(reader: Reader): void {
  reader.skip('n');
  for (let kind = reader.length(); kind !== 0; kind = reader.length())
    reader.skip(['', 'n', 'n', '4', '8', 's'][kind] ?? '');
}

const LISTS: Record<number, string> = { 1: 's', 2: 's', 3: 'sf', 4: 'ss', 5: 's8', 14: 's', 18: 'ns' };
const STRINGS = [0, 9, 10, 11, 12, 13, 16, 17, 20];
const STREAMS = [15, 19, 21];

/** False for a type that this does not know. */
function skipValue(reader: Reader, type: number, isValkey: boolean): boolean {
  if (STRINGS.includes(type)) reader.skip('s');
  else if (LISTS[type]) reader.each(LISTS[type]);
  else if (STREAMS.includes(type)) skipStream(reader, STREAMS.indexOf(type) + 1);
  else if (type === 7) skipModuleValue(reader);
  // The rest are hashes whose fields expire, which the two servers number differently.
  else if (type === 22 && isValkey) reader.each('ss8');
  else if (type === 25) reader.skip('8s');
  else if (type === 24) {
    reader.skip('8');
    reader.each('nss');
  } else return false;
  return true;
}

const [END, SELECT, EXPIRY_SECONDS, EXPIRY, AUXILIARY, MODULE_DATA, FUNCTION] = [255, 254, 253, 252, 250, 247, 245];
/** Hints for the server that loads the file. */
const HINTS: Record<number, string> = { 251: 'nn', 249: '1', 248: 'n', 244: 'nnn' };

function* commandsIn(reader: Reader, file: string): Iterable<Words> {
  const isValkey = reader.bytes.toString('latin1', 0, 6) === 'VALKEY';
  let [taken, expiry] = [Date.now(), 0];
  for (let type = reader.take(1).readUInt8(); type !== END; type = reader.take(1).readUInt8()) {
    if (type in HINTS) reader.skip(HINTS[type] ?? '');
    else if (type === SELECT) yield ['SELECT', String(reader.length())];
    else if (type === EXPIRY) expiry = Number(reader.take(8).readBigInt64LE());
    else if (type === EXPIRY_SECONDS) expiry = reader.take(4).readInt32LE() * 1000;
    else if (type === FUNCTION) yield ['FUNCTION', 'LOAD', 'REPLACE', reader.string()];
    else if (type === AUXILIARY) {
      const [name, value] = [reader.string(), reader.string()];
      if (String(name) === 'ctime') taken = Number(value) * 1000;
    } else {
      const key = type === MODULE_DATA ? undefined : reader.string();
      const start = reader.at;
      if (!key || !skipValue(reader, type, isValkey)) {
        throw new Failure(`This Redis snapshot has data of type ${type}, which dbrig cannot read.`, {
          place: { file },
        });
      }
      const payload = Buffer.concat([Buffer.from([type]), reader.bytes.subarray(start, reader.at), PAYLOAD_VERSION]);
      // A key lives as long as it still had to when the snapshot was taken.
      yield [
        'RESTORE',
        key,
        String(expiry && Math.max(expiry - taken, 1)),
        Buffer.concat([payload, crc64(payload)]),
        'REPLACE',
      ];
      expiry = 0;
    }
  }
}

/** The commands that give a server a snapshot's keys and functions. */
export function* snapshotCommands(bytes: Buffer, file: string): Iterable<Words> {
  const [content, sum] = [bytes.subarray(0, -CHECKSUM_BYTES), bytes.subarray(-CHECKSUM_BYTES)];
  try {
    // A server can be told to write zeros for it.
    if (sum.some(Boolean) && !crc64(content).equals(sum)) throw new RangeError('The checksum differs.');
    yield* commandsIn(new Reader(content), file);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new Failure('This Redis snapshot is cut short or damaged.', {
      place: { file },
      hint: 'Make or fetch it again.',
      cause,
    });
  }
}
