import { BSON } from 'mongodb';

const { BSONType } = BSON;
/** A document and a string start with their length. */
export const LENGTH_BYTES = 4;
const ID_BYTES = 12;
const FARTHEST_DATE = 8_640_000_000_000_000n;

export class Unsendable extends BSON.BSONError {}

/** A value that the driver would turn into another one. `encode` writes its bytes, and `text` is its Extended JSON. */
export class Verbatim {
  readonly type: number;
  readonly bytes: Uint8Array;
  readonly text: string;

  constructor(type: number, bytes: Uint8Array, text: string) {
    this.type = type;
    this.bytes = bytes;
    this.text = text;
  }

  /** The driver asks for this wherever it meets the value. */
  toBSON(): never {
    throw new Unsendable(`${this.text} can be sent only in the documents of an insert or an update.`);
  }
}

export const UNDEFINED = new Verbatim(BSONType.undefined, Buffer.alloc(0), '{"$undefined": true}');

/** Java's programs write the largest long for "never", which no `Date` holds. */
export function dateAt(milliseconds: bigint): Date | Verbatim {
  if (milliseconds >= -FARTHEST_DATE && milliseconds <= FARTHEST_DATE) return new Date(Number(milliseconds));
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(milliseconds);
  return new Verbatim(BSONType.date, bytes, `{"$date": {"$numberLong": "${milliseconds}"}}`);
}

export function pointerTo(namespace: string, id: BSON.ObjectId): Verbatim {
  const bytes = Buffer.concat([Buffer.alloc(LENGTH_BYTES), Buffer.from(`${namespace}\0`), id.id]);
  bytes.writeInt32LE(bytes.length - LENGTH_BYTES - ID_BYTES);
  const text = `{"$dbPointer": {"$ref": ${JSON.stringify(namespace)}, "$id": {"$oid": "${id.toHexString()}"}}}`;
  return new Verbatim(BSONType.dbPointer, bytes, text);
}

export function pointerIn(bytes: Buffer): Verbatim {
  const namespace = bytes.toString('utf8', LENGTH_BYTES, bytes.length - ID_BYTES - 1);
  return pointerTo(namespace, new BSON.ObjectId(bytes.subarray(-ID_BYTES)));
}
