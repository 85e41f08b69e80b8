import { BSON } from 'mongodb';
import { Failure, messageOf, type Place } from '../../base/errors.ts';
import { Literal, quoted, toJson, type Value } from '../../datasets/value.ts';
import { dateAt, pointerTo, UNDEFINED, Verbatim } from './verbatim.ts';

/** A BSON document. A plain object would move the fields whose names are numbers to the front. */
export type Fields = Map<string, unknown>;

export const mapping = <T>(fields: Record<string, T>): Map<string, T> => new Map(Object.entries(fields));

/** Where a value is, as nearly as is known, and where the mappings and lists in it are. */
export interface Origin {
  place?: Place | undefined;
  lines: Map<object, number>;
}

const INTEGER = /^-?\d+$/;
const FLOAT = /^-?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)$|^NaN$/i;
const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

function textOf(value: Value | undefined): string {
  if (typeof value === 'string') return value;
  if (value instanceof Literal) return value.text;
  throw new Error('Expected text or a number');
}

function integer(text: string, bits: number): bigint {
  if (INTEGER.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text)) return BigInt(text);
  throw new Error(`Expected a whole number that fits in ${bits} bits`);
}

function double(text: string): BSON.Double {
  const number = Number(text);
  if (FLOAT.test(text) && (Number.isFinite(number) || String(number) === text)) return new BSON.Double(number);
  throw new Error('Expected a number that a double can hold');
}

function isoMilliseconds(text: string): number {
  const [, day, time = '00:00', zone = 'Z'] = DATE.exec(text) ?? [];
  // Date.parse takes the 30th of February for a day in March.
  if (day === undefined || new Date(day).toJSON()?.slice(0, 10) !== day) return Number.NaN;
  return Date.parse(`${day}T${time}${zone.toUpperCase().replace(/(\d\d):?(\d\d)?/, (_, h, m = '00') => `${h}:${m}`)}`);
}

function date(value: Value | undefined): Date | Verbatim {
  const text = textOf(value instanceof Map && value.size === 1 ? value.get('$numberLong') : value);
  if (typeof value !== 'string') return dateAt(integer(text, 64));
  const result = new Date(isoMilliseconds(text));
  if (Number.isNaN(result.getTime())) throw new Error('Expected a date such as "2024-01-31T12:00:00Z"');
  return result;
}

const byDriver = (wrapper: Map<string, Value>): unknown => BSON.EJSON.parse(toJson(wrapper), { relaxed: false });

function binary(wrapper: Map<string, Value>): BSON.Binary {
  const value = wrapper.get('$binary');
  const [data, type] =
    value instanceof Map ? [value.get('base64'), value.get('subType')] : [value, wrapper.get('$type')];
  if (!/^[A-Za-z0-9+/]*={0,2}$/.test(textOf(data)) || !/^[0-9a-f]{1,2}$/i.test(textOf(type ?? '0'))) {
    throw new Error('Expected "base64" and a hexadecimal "subType"');
  }
  return BSON.Binary.createFromBase64(textOf(data), Number.parseInt(textOf(type ?? '0'), 16));
}

function pointer(value: Value | undefined): Verbatim {
  const id = value instanceof Map && value.size === 2 ? value.get('$id') : undefined;
  if (!(value instanceof Map && id instanceof Map)) throw new Error('Expected "$ref", and "$id" with an "$oid"');
  return pointerTo(textOf(value.get('$ref')), BSON.ObjectId.createFromHexString(textOf(id.get('$oid'))));
}

/** The driver's own reader turns a mistyped number into 0, and reads a date without a zone as local time. */
const WRAPPERS = new Map<string, (value: Value | undefined, wrapper: Map<string, Value>) => unknown>([
  ['$oid', (value) => BSON.ObjectId.createFromHexString(textOf(value))],
  ['$numberInt', (value) => new BSON.Int32(Number(integer(textOf(value), 32)))],
  ['$numberLong', (value) => BSON.Long.fromBigInt(integer(textOf(value), 64))],
  ['$numberDouble', (value) => double(textOf(value))],
  ['$numberDecimal', (value) => BSON.Decimal128.fromString(textOf(value))],
  ['$date', date],
  ['$undefined', (value) => value instanceof Literal && literal(value.text) === true && UNDEFINED],
  ['$dbPointer', pointer],
  ['$uuid', (value) => new BSON.UUID(textOf(value))],
  ['$binary', (_, wrapper) => binary(wrapper)],
  ['$options', (value, wrapper) => new BSON.BSONRegExp(textOf(wrapper.get('$regex')), textOf(value))],
  ...['$timestamp', '$regularExpression', '$symbol', '$code', '$minKey', '$maxKey'].map(
    (name) => [name, (_: unknown, wrapper: Map<string, Value>) => byDriver(wrapper)] as const,
  ),
]);
const COMPANIONS: Record<string, string> = { $binary: '$type', $code: '$scope', $options: '$regex' };

/** The key that makes a mapping stand for a typed value, if it has one. */
export function wrapperKey(mapping: Map<string, unknown>): string | undefined {
  for (const key of mapping.keys()) if (WRAPPERS.has(key)) return key;
  return undefined;
}

function literal(text: string): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (!INTEGER.test(text)) return double(text);
  const whole = integer(text, 64);
  return BigInt.asIntN(32, whole) === whole ? new BSON.Int32(Number(whole)) : BSON.Long.fromBigInt(whole);
}

function typed(value: Value, { place }: Origin, read: () => unknown): unknown {
  try {
    return read();
  } catch (cause) {
    const text = toJson(value);
    const hint = value instanceof Literal ? 'Put it in quotes, or write {"$numberDecimal": "..."}.' : undefined;
    const reason = messageOf(cause).replace(/\.$/, '');
    throw new Failure(`${text.length > 80 ? quoted(text) : text} is not valid. ${reason}.`, { place, hint, cause });
  }
}

function originOf(value: Value, origin: Origin): Origin {
  const line = typeof value === 'object' && value !== null ? origin.lines.get(value) : undefined;
  const { place, lines } = origin;
  return place && line !== undefined && line !== place.line ? { place: { file: place.file, line }, lines } : origin;
}

/** Reads Extended JSON, canonical or relaxed. A plain number is an int if it fits, else a long; with a point, a double. */
export function toBson(value: Value, outer: Origin): unknown {
  if (value === null || typeof value === 'string') return value;
  if (Buffer.isBuffer(value)) return new BSON.Binary(value);
  if (value instanceof Literal) return typed(value, outer, () => literal(value.text));
  const origin = originOf(value, outer);
  if (Array.isArray(value)) return value.map((item) => toBson(item, origin));
  const key = wrapperKey(value);
  if (key === undefined) return new Map(Array.from(value, ([name, item]) => [name, toBson(item, origin)]));
  return typed(value, origin, () => {
    const other = [...value.keys()].find((name) => name !== key && name !== COMPANIONS[key]);
    if (other !== undefined) throw new Error(`${quoted(other)} cannot stand beside ${key}`);
    const result = WRAPPERS.get(key)?.(value.get(key), value);
    if (![BSON.BSONValue, Date, Verbatim].some((kind) => result instanceof kind)) throw new Error(`Expected a ${key}`);
    return result;
  });
}

/** A list's documents, or the one document that a mapping is, each with its place. */
export function documentsIn(value: Value, outer: Origin, noun: string): { place: Place | undefined; fields: Fields }[] {
  const list = originOf(value, outer);
  return (Array.isArray(value) ? value : [value]).map((item) => {
    const origin = originOf(item, list);
    const fields = toBson(item, origin);
    if (fields instanceof Map) return { place: origin.place, fields };
    throw new Failure(`Expected a ${noun}, which is a mapping, and found ${quoted(toJson(item))}.`, origin);
  });
}
