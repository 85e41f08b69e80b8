import fc from 'fast-check';
import { expect, test } from 'vitest';
import { onEngines } from '../support/servers.ts';
import { withSchema } from './schema.ts';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const TRAPS = ['', ' ', ' a ', '[null]', '[NULL]', '\\N', 'null', 'NULL', '~', 'no', '007', '1.10', '0x1f', '\\.', '"'];
const MORE_TRAPS = [
  'a\r\nb',
  '\r',
  '\n',
  'a,b;c\td|e',
  '&amp;',
  ']]>',
  '\ufeffx',
  '\ufffd',
  '\u0085\u2028',
  '\uffff',
  '# a: b',
];
const unit = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  fc.integer({ min: 1, max: 160 }).map((code) => String.fromCharCode(code)),
);
const text = fc
  .oneof(fc.constantFrom(...TRAPS, ...MORE_TRAPS), fc.string({ unit, maxLength: 12 }))
  .filter((value) => !value.includes('\0'));
const digits = (most) => fc.bigInt(0n, 10n ** BigInt(most) - 1n);
const decimal = (before, after) =>
  fc.tuple(fc.constantFrom('', '-'), digits(before), digits(after)).map(([sign, a, b]) => `${sign}${a}.${b}`);
const moment = (from, to) =>
  fc
    .tuple(fc.date({ min: new Date(from), max: new Date(to), noInvalidDate: true }), fc.nat(999))
    .map(([date, micros]) => `${date.toISOString().slice(0, 23).replace('T', ' ')}${String(micros).padStart(3, '0')}`);
const anyMoment = moment('1000-01-02', '9999-12-30');
const bytes = fc.oneof(fc.uint8Array({ maxLength: 20 }), fc.constant(Buffer.from('0x12', 'base64'))).map(hex);
const json = fc
  .oneof(fc.jsonValue({ maxDepth: 3 }), text, fc.dictionary(text, text, { maxKeys: 3 }))
  .chain((value) => fc.constantFrom(JSON.stringify(value), JSON.stringify(value, null, 1), '[9007199254740993, 1.10]'));
const finite = { noNaN: true, noDefaultInfinity: true };
const or = (arbitrary, ...constants) => fc.oneof({ arbitrary, weight: 3 }, fc.constantFrom(...constants));
const list = (element) =>
  fc
    .array(fc.option(element), { maxLength: 3 })
    .map(
      (items) => `{${items.map((item) => (item === null ? 'NULL' : `"${String(item).replace(/["\\]/g, '\\$&')}"`))}}`,
    );

const SHARED = {
  smallint: fc.integer({ min: -32768, max: 32767 }),
  bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  'decimal(40, 20)': decimal(20, 20),
  'decimal(6, 3)': decimal(3, 3),
  text,
  "varchar(40) DEFAULT 'default'": text,
  'char(30)': text,
  json,
  'time(6)': anyMoment.map((value) => value.slice(11)),
  boolean: fc.constantFrom(0, 1),
};

const POSTGRES = {
  ...SHARED,
  numeric: or(decimal(30, 30), 'NaN', '1.100'),
  real: fc.float(),
  'double precision': fc.double(),
  money: decimal(9, 2),
  date: or(anyMoment, 'infinity', '0044-03-15 BC', '12345-01-01'),
  timestamp: or(anyMoment, '-infinity', '0044-03-15 10:00 BC'),
  timestamptz: or(
    anyMoment.map((value) => `${value}+05:30`),
    'infinity',
    '0044-03-15 10:00 BC',
    '12345-01-01',
  ),
  timetz: fc.constantFrom('01:02:03.5+05:30', '24:00:00-03'),
  interval: fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer()).map(([a, b]) => `${a} months ${-a} days ${b} ms`),
  bytea: bytes.map((value) => `\\x${value}`),
  jsonb: json,
  uuid: fc.uuid(),
  inet: fc.oneof(fc.ipV4(), fc.ipV6(), fc.constant('10.1.2.3/8')),
  varbit: fc.stringMatching(/^[01]{0,9}$/),
  mood: fc.constantFrom('', 'null', 'so so'),
  xml: fc.constantFrom('<a b="1">\n</a>', ''),
  int4range: fc.constantFrom('[1,5)', 'empty'),
  point: fc.constant('(1.5,-2)'),
  'text[]': list(text),
  'bigint[]': or(list(fc.integer()), '{{1,2},{3,4}}', '[0:1]={1,2}'),
  'timestamptz[]': list(anyMoment),
  'jsonb[]': list(json),
};

const MYSQL = {
  ...SHARED,
  boolean: fc.constantFrom(0, 1, 7),
  'bigint unsigned': fc.bigInt(0n, 2n ** 64n - 1n),
  'int(5) zerofill': fc.nat(),
  float: fc.float(finite),
  double: fc.double(finite),
  date: anyMoment.map((value) => value.slice(0, 10)),
  'datetime(6)': anyMoment,
  'timestamp(6) NULL': moment('1971-01-01', '2037-01-01'),
  time: fc.constantFrom('838:59:59', '-01:02:03'),
  year: fc.integer({ min: 1901, max: 2155 }),
  blob: bytes.map((value) => ({ sql: `X'${value}'` })),
  'binary(20)': bytes.map((value) => ({ sql: `X'${value}'` })),
  'bit(1)': fc.constantFrom({ sql: '0' }, { sql: '1' }),
  'bit(64)': fc.bigInt(0n, 2n ** 64n - 1n).map((sql) => ({ sql })),
  'varchar(9) CHARACTER SET latin1': fc.constantFrom('größe €', ''),
  'tinytext COLLATE utf8mb4_bin': fc.constantFrom('a\0b', '\x1a'),
  "enum('2', '1', '', 'null')": fc.constantFrom('2', '1', '', 'null'),
  "set('a', 'b c')": fc.constantFrom('', 'a,b c'),
  geometry: fc.constantFrom({ sql: 'POINT(1.5, -2)' }, { sql: "ST_GeomFromText('LINESTRING(1 2, 3 4)', 4326)" }),
};

onEngines('export, then load', ['postgres', 'postgres18', 'mariadb', 'mysql'], ({ engine, fresh }) => {
  const pg = engine.startsWith('postgres');
  const types = Object.entries(pg ? POSTGRES : MYSQL);
  const literal = (value) => {
    if (value === null) return 'NULL';
    return value.sql ?? (pg ? `$q$${value}$q$` : `CONVERT(X'${hex(String(value))}' USING utf8mb4)`);
  };
  const exactly = ([type], n) => (pg ? `c${n}` : type === 'float' ? `c${n} + 0e0` : `HEX(CAST(c${n} AS BINARY))`);

  test('keeps every value of every common type, in every format', async () => {
    const columns = types.map(([type], n) => `c${n} ${type}`);
    const db = await withSchema(
      await fresh({ superuser: false }),
      `${pg ? "CREATE TYPE mood AS ENUM ('', 'null', 'so so');" : ''}
      CREATE TABLE wide (${columns}); CREATE TABLE narrow (a text); CREATE TABLE pair (a text, b text)`,
    );
    const state = async () => [
      (await db.select(`SELECT ${types.map(exactly)} FROM wide`)).sort(),
      (await db.select('SELECT a IS NULL, a FROM narrow')).sort(),
      (await db.select('SELECT a IS NULL, a, b IS NULL, b FROM pair')).sort(),
    ];
    const rowsOf = (...values) =>
      fc.array(fc.tuple(...values.map((value) => fc.option(value))), { minLength: 40, maxLength: 40 });
    const tables = fc.record({
      wide: rowsOf(...types.map(([, values]) => values)),
      narrow: rowsOf(text),
      pair: rowsOf(or(text, ''), fc.constant('')),
    });
    const property = fc.asyncProperty(
      tables,
      fc.constantFrom({}, { decimalMark: ',', dateOrder: 'dmy', delimiter: ';' }),
      async (rows, reading) => {
        for (const [table, values] of Object.entries(rows)) {
          await db.select(
            `DELETE FROM ${table}; INSERT INTO ${table} VALUES ${values.map((row) => `(${row.map(literal)})`)}`,
          );
        }
        const before = await state();
        for (const format of ['xml', 'yaml', 'json', 'csv', 'tsv']) {
          const folder = await db.export(format, { reading });
          expect(await db.load(folder, 'clean-insert', reading)).toEqual({ tables: 3, rows: 120 });
          expect(await state(), format).toEqual(before);
          if (format === 'xml') expect(await db.verify(folder)).toBe('');
        }
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 4, endOnFailure: true, includeErrorInReport: false });
  });
});
