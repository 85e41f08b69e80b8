import type { Calls } from '../../datasets/formats/parse-json.ts';
import { Literal, type Value } from '../../datasets/value.ts';
import { mapping } from './extended-json.ts';

const textOf = (value: Value): Value => (value instanceof Literal ? value.text : value);
const bytes = (base64: Value, type: Value): Value =>
  mapping({ $binary: mapping({ base64, subType: Number(textOf(type)).toString(16) }) });

type Reader = (first: Value, second: Value | undefined) => Value;
const wrapped =
  (key: string): Reader =>
  (first) =>
    mapping({ [key]: textOf(first) });
const date: Reader = (first) =>
  mapping({ $date: first instanceof Literal ? mapping({ $numberLong: first.text }) : first });
const pattern: Reader = (first, options = '') => mapping({ $regularExpression: mapping({ pattern: first, options }) });

const READERS: Record<string, Reader> = {
  ...{ ObjectId: wrapped('$oid'), UUID: wrapped('$uuid'), Code: wrapped('$code'), Double: wrapped('$numberDouble') },
  ...{
    NumberInt: wrapped('$numberInt'),
    Int32: wrapped('$numberInt'),
    NumberLong: wrapped('$numberLong'),
    Long: wrapped('$numberLong'),
  },
  ...{ NumberDecimal: wrapped('$numberDecimal'), Decimal128: wrapped('$numberDecimal') },
  ...{ ISODate: date, Date: date, RegExp: pattern, BSONRegExp: pattern },
  BinData: (type, base64 = '') => bytes(base64, type),
  HexData: (type, hex = '') => bytes(Buffer.from(String(hex), 'hex').toString('base64'), type),
  'Binary.createFromBase64': (base64, type = '0') => bytes(base64, type),
  Timestamp: (t, i) => mapping({ $timestamp: i === undefined ? t : mapping({ t, i }) }),
  DBRef: ($ref, $id = null) => mapping({ $ref, $id }),
};

/** The Extended JSON for what the shells print, such as `ObjectId("...")`. Without a value, most would be code. */
export const shellValue: Calls = (name, [first, second]) => {
  if (name === 'MinKey' || name === 'MaxKey') return mapping({ [`$m${name.slice(1)}`]: new Literal('1') });
  return first !== undefined && Object.hasOwn(READERS, name) ? READERS[name]?.(first, second) : undefined;
};
