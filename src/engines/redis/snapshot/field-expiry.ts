// A hash whose fields expire holds those moments. In an old snapshot they have passed, and the server would drop the fields.
import { Reader } from './reader.ts';

/** Valkey's table has a moment for each field. Redis's has the earliest, and counts the others from it. */
const [VALKEY_TABLE, REDIS_TABLE, REDIS_LISTPACK] = [22, 24, 25];
const MOMENT_BYTES = 8;
/** The servers write -1, 0 or this for "never". */
const NEVER = 2n ** 48n;
const LISTPACK_HEADER = 6;
const [LONG_STRING, INT64, LISTPACK_END] = [0xf0, 0xf4, 0xff];
const INTEGER_BYTES = [2, 3, 4, 8];

function postpone(bytes: Buffer, at: number, milliseconds: number): void {
  const moment = bytes.readBigInt64LE(at);
  if (moment > 0n && moment < NEVER) bytes.writeBigInt64LE(moment + BigInt(milliseconds), at);
}

/** An item's size without the copy of that size which follows it. */
function itemSize(pack: Buffer, at: number): number {
  const first = pack.readUInt8(at);
  if (first < 0x80) return 1;
  if (first < 0xc0) return 1 + (first & 0x3f);
  if (first < 0xe0) return 2;
  if (first < LONG_STRING) return 2 + (pack.readUInt16BE(at) & 0xfff);
  return first === LONG_STRING ? 5 + pack.readUInt32LE(at + 1) : 1 + (INTEGER_BYTES[first - LONG_STRING - 1] ?? 0);
}

/** Its items are a name, a value and a moment in turn. */
function laterListpack(pack: Buffer, milliseconds: number): Buffer {
  for (let at = LISTPACK_HEADER, index = 0; pack.readUInt8(at) !== LISTPACK_END; index++) {
    if (index % 3 === 2 && pack[at] === INT64) postpone(pack, at + 1, milliseconds);
    const size = itemSize(pack, at);
    at += size;
    // Versions differ in how many groups of seven bits they spend on that copy.
    for (let copy = 0; copy < size; ) copy = copy * 128 + (pack.readUInt8(at++) & 0x7f);
  }
  const length = Buffer.alloc(5, 0x80);
  length.writeUInt32BE(pack.length, 1);
  return Buffer.concat([length, pack]);
}

/** A value of a snapshot whose fields, if any of them expire, do so that much later. */
export function withLaterFields(type: number, stored: Buffer, milliseconds: number): Buffer {
  if (![VALKEY_TABLE, REDIS_TABLE, REDIS_LISTPACK].includes(type)) return stored;
  const value = Buffer.from(stored);
  if (type === VALKEY_TABLE) {
    const reader = new Reader(value);
    reader.each('ss8', () => postpone(value, reader.at - MOMENT_BYTES, milliseconds));
    return value;
  }
  postpone(value, 0, milliseconds);
  if (type === REDIS_TABLE) return value;
  const pack = new Reader(value, MOMENT_BYTES).string();
  return Buffer.concat([value.subarray(0, MOMENT_BYTES), laterListpack(pack, milliseconds)]);
}
