import fc from 'fast-check';
import { BSON } from 'mongodb';
import { describe, expect, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { parseJson } from '../../../src/datasets/formats/parse-json.ts';
import { parseYaml } from '../../../src/datasets/formats/read-yaml.ts';
import { comparableText, decode, encode, exactText } from '../../../src/engines/mongodb/documents.ts';
import { toBson } from '../../../src/engines/mongodb/extended-json.ts';
import { dateAt, pointerTo, UNDEFINED } from '../../../src/engines/mongodb/verbatim.ts';

function read(text, parse = parseJson) {
  const { documents, lines } = parse(text, 'users.json');
  return toBson(documents[0], { lines, place: { file: 'users.json', line: 1 } });
}

describe('reading Extended JSON', () => {
  test.each([
    ['2147483647', new BSON.Int32(2147483647)],
    ['2147483648', BSON.Long.fromString('2147483648')],
    ['9007199254740993', BSON.Long.fromString('9007199254740993')],
    ['1.0', new BSON.Double(1)],
    ['1e3', new BSON.Double(1000)],
    ['{"$numberLong": 5}', BSON.Long.fromInt(5)],
    ['{"$numberDouble": "-Infinity"}', new BSON.Double(-Infinity)],
    ['{"$numberDecimal": 19.90}', BSON.Decimal128.fromString('19.90')],
    ['{"$date": "2024-02-29"}', new Date(Date.UTC(2024, 1, 29))],
    ['{"$date": "2024-02-29 10:30:00"}', new Date(Date.UTC(2024, 1, 29, 10, 30))],
    ['{"$date": "2024-02-29T10:30:00.250+0130"}', new Date(Date.UTC(2024, 1, 29, 9, 0, 0, 250))],
    ['{"$date": "2024-02-29T10:30-02"}', new Date(Date.UTC(2024, 1, 29, 12, 30))],
    ['{"$date": 86400000}', new Date(86400000)],
    ['{"$date": {"$numberLong": "-1"}}', new Date(-1)],
    ['{"$binary": "AQI=", "$type": "80"}', new BSON.Binary(Buffer.from([1, 2]), 128)],
    ['{"$regex": "^a", "$options": "i"}', new BSON.BSONRegExp('^a', 'i')],
    ['{"$gt": "2024-02-29"}', new Map([['$gt', '2024-02-29']])],
  ])('%s', (text, value) => {
    expect(BSON.serialize({ value: read(text) })).toEqual(BSON.serialize({ value }));
  });

  test.each([
    ['{"$undefined": true}', '066100'],
    ['[{"$undefined": true}]', '0461000800000006300000'],
    ['{"$date": {"$numberLong": "9223372036854775807"}}', '096100ffffffffffffff7f'],
    [
      '{"$dbPointer": {"$ref": "b", "$id": {"$oid": "65f000000000000000000001"}}}',
      '0c610002000000620065f000000000000000000001',
    ],
  ])('%s has the bytes of its own type', (text, hex) => {
    expect(
      Buffer.from(encode(read(`{"a": ${text}}`)))
        .subarray(4, -1)
        .toString('hex'),
    ).toBe(hex);
  });

  test.each([
    ['{"$undefined": false}', 'Expected a $undefined'],
    ['{"$dbPointer": {"$ref": "b"}}', 'Expected "$ref"'],
    ['9223372036854775808', 'fits in 64 bits'],
    ['1e999', 'a double can hold'],
    ['{"$numberInt": "12a"}', 'fits in 32 bits'],
    ['{"$numberInt": "2147483648"}', 'fits in 32 bits'],
    ['{"$numberDouble": ""}', 'a double can hold'],
    ['{"$date": "2023-02-29T00:00:00Z"}', 'Expected a date'],
    ['{"$date": "01/02/2024"}', 'Expected a date'],
    ['{"$oid": "abc"}', '24 characters'],
    ['{"$oid": "65f000000000000000000001", "name": "x"}', '"name" cannot stand beside $oid'],
    ['{"$binary": {"base64": "not base64", "subType": "00"}}', 'Expected "base64"'],
    ['{"$timestamp": null}', 'Expected a $timestamp'],
  ])('refuses %s', async (text, words) => {
    const message = await Promise.resolve()
      .then(() => read(`[\n{"value": ${text}}]`))
      .catch(describeError);
    expect(message).toMatch(/^users\.json:2: /);
    expect(message).toContain(words);
  });
});

const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const name = fc.oneof(fc.nat(20).map(String), fc.string({ unit: 'binary' })).filter((text) => !/^\$|\0/.test(text));
const { document } = fc.letrec((tie) => ({
  document: fc.array(fc.tuple(name, tie('value')), { maxLength: 5 }).map((pairs) => new Map(pairs)),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, false, new BSON.MinKey(), new BSON.MaxKey(), new BSON.Code('f()')),
    fc.string({ unit: 'binary' }),
    fc.integer().map((number) => new BSON.Int32(number)),
    fc.double().map((number) => new BSON.Double(number)),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map((number) => BSON.Long.fromBigInt(number)),
    fc.tuple(fc.integer(), fc.nat(99)).map(([whole, part]) => BSON.Decimal128.fromString(`${whole}.${part}`)),
    fc.date({ noInvalidDate: true }),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(dateAt),
    fc.constant(UNDEFINED),
    fc.tuple(name, bytes(12)).map(([space, id]) => pointerTo(space, new BSON.ObjectId(id))),
    bytes(12).map((id) => new BSON.ObjectId(id)),
    fc.tuple(bytes(16), fc.constantFrom(0, 3, 4, 128)).map(([data, type]) => new BSON.Binary(data, type)),
    fc.tuple(fc.nat(), fc.nat()).map(([t, i]) => new BSON.Timestamp({ t, i })),
    name.map((pattern) => new BSON.BSONRegExp(pattern, 'ix')),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('document'),
  ),
}));

test.each([
  ['JSON', parseJson],
  ['YAML', parseYaml],
])('any document is written as %s that reads back to the same bytes', (_, parse) => {
  const sameBytes = (fields) => {
    const original = Buffer.from(encode(fields));
    expect(Buffer.from(encode(read(exactText(decode(original)), parse)))).toEqual(original);
  };
  fc.assert(fc.property(document, sameBytes), { seed: 9, numRuns: 400 });
});

test('a comparison ignores the types of numbers and the order of fields, and nothing else', () => {
  const text = (json) => comparableText(read(json));
  expect(text('{"a": 2, "b": [1.5]}')).toBe(text('{"b": [{"$numberDecimal": "1.50"}], "a": {"$numberLong": "2"}}'));
  expect(text('100')).toBe(text('100.0'));
  const different = ['1', '"1"', '10', 'true', '[1, 2]', '[2, 1]', 'null', '{"$timestamp": {"t": 0, "i": 1}}'];
  expect(new Set(different.map(text)).size).toBe(different.length);
  expect(text('9007199254740993')).not.toBe(text('9007199254740992.0'));
});
