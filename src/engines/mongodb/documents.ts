import { BSON } from 'mongodb';
import type { Fields } from './extended-json.ts';
import { dateAt, LENGTH_BYTES, pointerIn, UNDEFINED, Unsendable, Verbatim } from './verbatim.ts';

const { BSONType } = BSON;
const EXACT = { promoteValues: false, bsonRegExp: true };

type Decoder = (bytes: Buffer, at: number, length: number, type: number) => unknown;

/** Has the driver decode one value, as the only field of a document. */
const decodeLeaf: Decoder = (bytes, at, length, type) => {
  const document = Buffer.alloc(length + 8);
  document.writeInt32LE(document.length);
  document.set([type, 'v'.charCodeAt(0), 0], LENGTH_BYTES);
  bytes.copy(document, LENGTH_BYTES + 3, at, at + length);
  return BSON.deserialize(document, EXACT).v;
};

/** Containers, and the values that `decodeLeaf` would change or that are too common for its cost. */
const DECODERS: Record<number, Decoder> = {
  [BSONType.object]: (bytes, at) => decode(bytes, at),
  [BSONType.array]: (bytes, at) => [...decode(bytes, at).values()],
  [BSONType.string]: (bytes, at, length) => bytes.toString('utf8', at + LENGTH_BYTES, at + length - 1),
  [BSONType.int]: (bytes, at) => new BSON.Int32(bytes.readInt32LE(at)),
  [BSONType.double]: (bytes, at) => new BSON.Double(bytes.readDoubleLE(at)),
  [BSONType.date]: (bytes, at) => dateAt(bytes.readBigInt64LE(at)),
  [BSONType.undefined]: () => UNDEFINED,
  [BSONType.dbPointer]: (bytes, at, length) => pointerIn(bytes.subarray(at, at + length)),
};

/** A document with its types and the order of its fields. The driver's own decoder keeps neither in full. */
export function decode(raw: Uint8Array, start = 0): Fields {
  const bytes = Buffer.from(raw.buffer, raw.byteOffset, raw.byteLength);
  const fields: Fields = new Map();
  for (const [type, nameAt, nameLength, at, length] of BSON.onDemand.parseToElements(bytes, start)) {
    const name = bytes.toString('utf8', nameAt, nameAt + nameLength);
    // The parser gives the keys that are lower and higher than all others without their sign.
    fields.set(name, (DECODERS[type] ?? decodeLeaf)(bytes, at, length, type & 0xff));
  }
  return fields;
}

function elementOf([name, value]: [string | number, unknown]): Uint8Array {
  const isContainer = value instanceof Map || Array.isArray(value);
  const special = isContainer
    ? { type: value instanceof Map ? BSONType.object : BSONType.array, bytes: assemble(value) }
    : value instanceof Verbatim && value;
  const plain = BSON.serialize(new Map([[String(name), special ? null : value]])).subarray(LENGTH_BYTES, -1);
  return special ? Buffer.concat([Uint8Array.of(special.type), plain.subarray(1), special.bytes]) : plain;
}

function assemble(container: Fields | unknown[]): Buffer {
  const bytes = Buffer.concat([
    Buffer.alloc(LENGTH_BYTES),
    ...[...container.entries()].map(elementOf),
    Buffer.alloc(1),
  ]);
  bytes.writeInt32LE(bytes.length);
  return bytes;
}

function byDriverOr<T>(fields: Fields, usual: (fields: Fields) => T, fromBytes: (bytes: Buffer) => T): T {
  try {
    return usual(fields);
  } catch (error) {
    if (!(error instanceof Unsendable)) throw error;
    return fromBytes(assemble(fields));
  }
}

/** The bytes of a document, with the values that the driver's own encoder cannot write. */
export const encode = (fields: Fields): Uint8Array => byDriverOr(fields, BSON.serialize, (bytes) => bytes);

export const sizeOf = (fields: Fields): number => byDriverOr(fields, BSON.calculateObjectSize, ({ length }) => length);

function doubleText(number: number): string {
  if (!Number.isFinite(number)) return `{"$numberDouble": "${number}"}`;
  const text = Object.is(number, -0) ? '-0' : String(number);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function dateText(date: Date): string {
  const iso = date.toISOString();
  return /^\d{4}-/.test(iso) ? `{"$date": "${iso}"}` : `{"$date": {"$numberLong": "${date.getTime()}"}}`;
}

function nested(value: unknown, write: (value: unknown) => string): string | undefined {
  if (Array.isArray(value)) return `[${value.map(write).join(', ')}]`;
  if (!(value instanceof Map)) return undefined;
  return `{${Array.from(value, ([name, item]) => `${JSON.stringify(name)}: ${write(item)}`).join(', ')}}`;
}

/** Extended JSON on one line: relaxed where `toBson` reads that back as the same type, and otherwise canonical. */
export function exactText(value: unknown): string {
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (value instanceof BSON.Int32) return String(value.value);
  if (value instanceof BSON.Double) return doubleText(value.value);
  if (value instanceof Date) return dateText(value);
  if (value instanceof Verbatim) return value.text;
  if (value instanceof BSON.ObjectId) return `{"$oid": "${value.toHexString()}"}`;
  return nested(value, exactText) ?? BSON.EJSON.stringify(value, { relaxed: false });
}

/** A number's digits, the same whatever its type and however many zeros end its fraction. */
function numberText(value: unknown): string | undefined {
  if (value instanceof BSON.Int32 || value instanceof BSON.Double) {
    return Number.isInteger(value.value) && Math.abs(value.value) < 1e21
      ? String(BigInt(value.value))
      : String(value.value);
  }
  if (value instanceof BSON.Decimal128) return String(value).replace(/\.0+$|(\.\d*[1-9])0+$/, '$1');
  return value instanceof BSON.Long && !(value instanceof BSON.Timestamp) ? String(value) : undefined;
}

/** Text that is the same for equal values. Drivers differ in the types of numbers and in the order of fields. */
export function comparableText(value: unknown): string {
  const sorted = value instanceof Map ? new Map([...value].sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return numberText(value) ?? nested(sorted, comparableText) ?? exactText(value);
}
