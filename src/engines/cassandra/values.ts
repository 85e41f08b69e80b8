import { Failure } from '../../base/errors.ts';
import { parseJson } from '../../datasets/formats/parse-json.ts';
import { Literal, quoted, type Value } from '../../datasets/value.ts';
import type { Type } from './connect.ts';
import { quoteName, type Token, tokensOf } from './cql.ts';

/** The protocol's codes. A custom type that holds values is a vector. */
const [CUSTOM, ASCII, TEXT, VARCHAR, LIST, MAP, SET, USER_TYPE, TUPLE] = [0, 1, 10, 13, 32, 33, 34, 48, 49];
const CLOSING: Record<string, string> = { '[': ']', '{': '}', '(': ')' };

/** A collection as CQL writes it, and so as `COPY TO` does. */
function parseLiteral(text: string): Value {
  const tokens = tokensOf(text);
  const wrong = (): Failure => new Failure(`${quoted(text)} is neither JSON nor a CQL literal.`);
  const take = (mark: string): boolean => tokens[0]?.text === mark && Boolean(tokens.shift());
  function scalar(): Value {
    const [first] = tokens;
    if (first && /^['"]./s.test(first.text)) {
      const [quote = ''] = first.text;
      return (tokens.shift() as Token).text.slice(1, -1).replaceAll(quote + quote, quote);
    }
    const length = tokens.findIndex((token) => /^[,:\]})]$/.test(token.text));
    if (!first || length < 1) throw wrong();
    const word = text.slice(first.start, tokens[length]?.start).trim();
    tokens.splice(0, length);
    return /^null$/i.test(word) ? null : new Literal(word);
  }
  function value(): Value {
    const closing = CLOSING[tokens[0]?.text ?? ''];
    if (!closing) return scalar();
    tokens.shift();
    const [items, entries]: [Value[], Map<string, Value>] = [[], new Map()];
    while (!take(closing)) {
      if (items.length + entries.size > 0 && !take(',')) throw wrong();
      const item = value();
      if (!take(':')) items.push(item);
      else if (typeof item === 'string' || item instanceof Literal) entries.set(textOf(item), value());
      else throw wrong();
    }
    if (items.length > 0 && entries.size > 0) throw wrong();
    return entries.size > 0 ? entries : items;
  }
  const result = value();
  if (tokens.length > 0) throw wrong();
  return result;
}

const textOf = (value: string | Literal): string => (value instanceof Literal ? value.text : value);

function structureIn(text: string): Value {
  try {
    return parseJson(text, '').documents[0] ?? null;
  } catch {
    return parseLiteral(text);
  }
}

function fieldsOf(
  value: Map<string, Value>,
  { name, fields }: { name: string; fields: { name: string; type: Type }[] },
): object {
  return Object.fromEntries(
    Array.from(value, ([key, item]) => {
      const field = fields.find((own) => own.name === key) ?? fields.find((own) => own.name === key.toLowerCase());
      if (!field) throw new Failure(`The type ${name} has no field "${key}".`);
      return [quoteName(field.name), jsonFor(item, field.type)];
    }),
  );
}

function structureFor(value: Value, { code, info }: Type): unknown {
  const mapping = Array.isArray(value) && value.length === 0 ? new Map<string, Value>() : value;
  if (code === USER_TYPE && mapping instanceof Map) return fieldsOf(mapping, info as Parameters<typeof fieldsOf>[1]);
  const inner = (code === CUSTOM ? [{ code }] : [info].flat()) as Type[];
  if (code === MAP && mapping instanceof Map) {
    return Object.fromEntries(Array.from(mapping, ([key, item]) => [key, jsonFor(item, inner[1] as Type)]));
  }
  const list = value instanceof Map && value.size === 0 ? [] : value;
  if (code === MAP || code === USER_TYPE || !Array.isArray(list)) {
    throw new Failure(`Expected ${code === MAP || code === USER_TYPE ? 'a mapping' : 'a list'}.`);
  }
  if (code === TUPLE && list.length > inner.length) throw new Failure(`Expected at most ${inner.length} values.`);
  return list.map((item, at) => jsonFor(item, inner[code === TUPLE ? at : 0] as Type));
}

/** What `fromJson` takes for a value. Numbers go as strings, which keep every digit. */
export function jsonFor(value: Value, type: Type): unknown {
  if (value === null) return null;
  const isVector = type.code === CUSTOM && (Array.isArray(type.info) || /VectorType/.test(String(type.info)));
  if (isVector || [LIST, MAP, SET, USER_TYPE, TUPLE].includes(type.code)) {
    const structure = typeof value === 'string' ? structureIn(value) : value;
    return structure === null ? null : structureFor(structure, type);
  }
  if (Buffer.isBuffer(value)) return `0x${value.toString('hex')}`;
  if (value instanceof Map || Array.isArray(value)) throw new Failure('Expected one value, not a list or mapping.');
  const text = textOf(value);
  // The server would take an empty string for a number, a date or a UUID, and store a value that drivers read as null.
  if (text === '' && ![ASCII, TEXT, VARCHAR].includes(type.code)) throw new Failure('The value is empty.');
  return text;
}

/** The server's bytes for a counter, which `fromJson` does not take. */
export function counterOf(text: string): Buffer {
  if (!/^[+-]?\d+$/.test(text)) throw new Failure(`${quoted(text)} is not a whole number.`);
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(text));
  return bytes;
}
