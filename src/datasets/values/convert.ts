import { isUtf8 } from 'node:buffer';
import { tryJson } from '../formats/parse-json.ts';
import { Literal, toJson, type Value } from '../value.ts';
import { readBytes } from './binary.ts';
import { readDate, readTime, readTimestamp } from './dates.ts';
import { readDecimal, readInteger } from './numbers.ts';
import { BadValue, type Spelling } from './spelling.ts';

/** A `flag` is an integer that stands in for a boolean. The server reads an `other` by itself. */
export type Kind =
  | 'text'
  | 'set'
  | 'pairs'
  | 'integer'
  | 'decimal'
  | 'boolean'
  | 'flag'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'binary'
  | 'json'
  | 'other';

export interface ValueType {
  kind: Kind;
  /** Then `kind` is that of the elements. */
  isArray?: boolean;
}

/** Gives text that the server can read in only one way. Bytes are `\x` and hex digits. */
export type Converter = (value: NonNullable<Value>) => string | null;

type TextReader = (text: string, spelling: Spelling) => string;

const TRUE = /^(?:true|t|yes|y|on|1)$/i;
const FALSE = /^(?:false|f|no|n|off|0)$/i;
const NOTHING = /^\s*(?:(?:null|\[null\])\s*)?$/i;
/** YAML and JSON spell a bare number in one way, whatever the settings say. */
const STANDARD: Spelling = { decimalMark: '.' };

const truthOf = (text: string): string | undefined => (TRUE.test(text) ? '1' : FALSE.test(text) ? '0' : undefined);

function readBoolean(text: string): string {
  const truth = truthOf(text) ?? truthOf(text.trim());
  if (!truth) throw new BadValue('is neither true nor false');
  return truth;
}

const READERS: Record<Exclude<Kind, keyof typeof CONVERTERS>, TextReader> = {
  integer: readInteger,
  decimal: readDecimal,
  boolean: readBoolean,
  flag: (text, spelling) => truthOf(text.trim()) ?? readInteger(text, spelling),
  date: readDate,
  time: readTime,
  timestamp: readTimestamp,
  other: (text) => text,
};

function scalarText(value: NonNullable<Value>): string {
  if (typeof value === 'string') return value;
  if (value instanceof Literal) return value.text;
  throw new BadValue(Buffer.isBuffer(value) ? 'is binary' : 'is not a single value');
}

function toText(value: NonNullable<Value>): string {
  if (typeof value === 'string') return value;
  if (Buffer.isBuffer(value) && isUtf8(value)) return value.toString();
  return Array.isArray(value) || value instanceof Map ? toJson(value) : scalarText(value);
}

const inQuotes = (text: string | null): string => (text === null ? 'NULL' : `"${text.replace(/["\\]/g, '\\$&')}"`);

/** A mapping as `"a"=>"b"`. */
function toPairs(value: NonNullable<Value>): string {
  if (!(value instanceof Map)) return toText(value);
  return Array.from(
    value,
    ([key, item]) => `${inQuotes(key)}=>${inQuotes(item === null ? null : toText(item))}`,
  ).join();
}

const CONVERTERS = {
  text: toText,
  pairs: toPairs,
  set: (value) => (Array.isArray(value) ? value.map((item) => toText(item ?? '')).join() : toText(value)),
  binary: (value) => `\\x${(Buffer.isBuffer(value) ? value : readBytes(scalarText(value))).toString('hex')}`,
  json: (value) => (typeof value !== 'string' ? toJson(value) : value.trim() ? value : null),
} satisfies Partial<Record<Kind, Converter>>;

/** Where a type has no empty value and no word "null", they can only mean NULL. */
function viaText(read: TextReader, spelling: Spelling): Converter {
  return (value) => {
    if (typeof value !== 'string') return read(scalarText(value), STANDARD);
    const first = value.charCodeAt(0);
    const startsWithDigit = first >= 48 && first <= 57;
    return !startsWithDigit && NOTHING.test(value) ? null : read(value, spelling);
  };
}

function arrayOf(element: Converter, nests: boolean): Converter {
  const itemOf = (item: Value): string => {
    if (nests && Array.isArray(item)) return listOf(item);
    return inQuotes(item === null ? null : element(item));
  };
  const listOf = (items: Value[]): string => `{${items.map(itemOf).join()}}`;
  return (value) => {
    if (typeof value === 'string' && NOTHING.test(value)) return null;
    if (typeof value === 'string' && /^\s*(?:\[[-\d:[\]]+\]=)?\{/.test(value)) return value;
    const list = typeof value === 'string' ? tryJson(value) : value;
    if (!Array.isArray(list)) throw new BadValue('is not a list', { hint: 'Write it as ["a", "b"] or as {a,b}.' });
    return listOf(list);
  };
}

/** `spelling` is read at each call, so what is learnt about the file later counts. */
export function converterFor({ kind, isArray }: ValueType, spelling: Spelling): Converter {
  const single =
    kind in CONVERTERS
      ? CONVERTERS[kind as keyof typeof CONVERTERS]
      : viaText(READERS[kind as keyof typeof READERS], spelling);
  return isArray ? arrayOf(single, kind !== 'json') : single;
}
