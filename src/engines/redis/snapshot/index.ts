// An .rdb file holds each value as RESTORE takes it, so this only has to find where each one ends.
import { Failure } from '../../../base/errors.ts';
import { crc64With } from '../../crc64.ts';
import type { Words } from '../connect.ts';
import { withLaterFields } from './field-expiry.ts';
import { Reader } from './reader.ts';

const HEADER_BYTES = 9;
const CHECKSUM_BYTES = 8;
/** The format that a payload claims. Every server that dbrig runs takes it, and refuses the types that it lacks. */
const PAYLOAD_VERSION = Buffer.from([9, 0]);

const crc64 = crc64With(0x95ac9329ac4bc9b5n, { inverted: false });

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
      // A key or a field lives as long as it still had to when the snapshot was taken.
      const value = withLaterFields(type, reader.bytes.subarray(start, reader.at), Date.now() - taken);
      const payload = Buffer.concat([Buffer.from([type]), value, PAYLOAD_VERSION]);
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
    yield* commandsIn(new Reader(content, HEADER_BYTES), file);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new Failure('This Redis snapshot is cut short or damaged.', {
      place: { file },
      hint: 'Make or fetch it again.',
      cause,
    });
  }
}
