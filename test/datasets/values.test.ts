import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Literal } from '../../src/datasets/value.ts';
import { converterFor } from '../../src/datasets/values/convert.ts';
import { plainNumber } from '../../src/datasets/values/numbers.ts';
import { BadValue } from '../../src/datasets/values/spelling.ts';

const read = (kind, value, spelling = {}) => converterFor({ kind }, spelling)(value);
const COMMAS = { localNumbers: 'possible', decimalMark: null };
const SEMICOLONS = { localNumbers: 'likely', decimalMark: null };

test.each([
  ['integer', ' +007 ', '7'],
  ['integer', '0x1f', '31'],
  ['integer', '12.0', '12'],
  ['integer', '1e3', '1000'],
  ['integer', '1,234,567', '1234567'],
  ['integer', '1,000', '1000', COMMAS],
  ['integer', '1.000', '1000', { ...SEMICOLONS, decimalMark: ',' }],
  ['integer', 'NULL', null],
  ['integer', ' ', null],
  ['decimal', '1,5', '1.5'],
  ['decimal', '0,125', '0.125'],
  ['decimal', '1.234,50 €', '1234.50'],
  ['decimal', '($1,234.50)', '-1234.50'],
  ['decimal', '−1\u202f234,5', '-1234.5'],
  ['decimal', "1'234.5", '1234.5'],
  ['decimal', '12,34,567.5', '1234567.5'],
  ['decimal', '.5', '0.5'],
  ['decimal', '1,5E-03', '1.5e-03'],
  ['decimal', '-.inf', '-Infinity'],
  ['decimal', '1.234', '1.234', COMMAS],
  ['decimal', '1.234', '1.234', { decimalMark: ',' }],
  ['decimal', new Literal('1.234'), '1.234', { ...SEMICOLONS, decimalMark: ',' }],
  ['boolean', ' Yes', '1'],
  ['flag', 'FALSE', '0'],
  ['flag', '7', '7'],
  ...['2024/1/31', '20240131', '31.01.2024', '1/31/2024', '1/31/24', '31-Jan-24', 'Wed, January 31st, 2024']
    .concat('31JAN2024', '2024-01-31 00:00:00.0', '2024-01-31T00:00:00+02:00')
    .map((text) => ['date', text, '2024-01-31']),
  ['date', '03/03/2024', '2024-03-03'],
  ['date', '03.04.2024', '2024-04-03', { fittingOrders: ['dmy', 'mdy'] }],
  ['date', '03/04/69', '1969-04-03', { dateOrder: 'dmy' }],
  ['timestamp', '1/31/2024 12:05 AM', '2024-01-31 00:05:00'],
  ['timestamp', '2024-01-01T00:30:15.123456+05:30', '2023-12-31 19:00:15.123456'],
  ['timestamp', '2024-01-31 23:00:00 -0100', '2024-02-01 00:00:00'],
  ['timestamp', 'Wed, 31 Jan 2024 10:00:00 GMT', '2024-01-31 10:00:00'],
  ...['Wed Jan 31 14:30:00 UTC 2024', 'Wed Jan 31 14:30:00 +0000 2024', '31-JAN-24 02.30.00 PM']
    .concat('Wed Jan 31 2024 15:30:00 GMT+0100 (Central European Standard Time)')
    .map((text) => ['timestamp', text, '2024-01-31 14:30:00']),
  ['time', '2:30 pm', '14:30:00'],
  ['time', '2 PM', '14:00:00'],
  ['timestamp', 'Jan 31, 2024 at 12am', '2024-01-31 00:00:00'],
  ['decimal', ' $-   ', '0'],
  ['decimal', ' -   € ', '0'],
  ['binary', '123e4567-e89b-12d3-a456-426614174000', '\\x123e4567e89b12d3a456426614174000'],
  ['binary', '[TEXT]a b', '\\x612062'],
  ['set', ['a', 'b'], 'a,b'],
  ['text', new Map([['a', [new Literal('1.10')]]]), '{"a":[1.10]}'],
])('%s %j is %j', (kind, value, expected, spelling = {}) => {
  expect(read(kind, value, spelling)).toBe(expected);
});

test.each([
  ['integer', '1.5', 'not a whole number'],
  ['integer', '1.000', 'can be 1.000 or 1000', COMMAS],
  ['integer', '1.23457E+15', 'lost digits', COMMAS],
  ['integer', ['1'], 'not a single value'],
  ['decimal', '1.234', 'can be 1.234 or 1234', SEMICOLONS],
  ['decimal', '1,234', 'can be 1.234 or 1234', COMMAS],
  ['decimal', '1,2,3', 'not a number'],
  ['decimal', '1 2', 'not a number'],
  ['decimal', '5%', 'is a percentage'],
  ['decimal', '-', 'not a number'],
  ['boolean', '2', 'neither true nor false'],
  ['date', '31/01/24', 'can be 2024-01-31 or 2031-01-24'],
  ['date', '01/31/2024', 'not a date in the order dmy', { dateOrder: 'dmy' }],
  ['date', '30 Feb 2024', 'not a date'],
  ['date', '45322', 'not a date'],
  ['date', '2024-01-31 10:00', 'has a time of day'],
  ['timestamp', 'now', 'not a date'],
  ['timestamp', '2024-01-31 10:00 CET', 'names a time zone'],
  ['timestamp', '2024-01-31T10:00+01:00[Europe/Paris]', 'names a time zone'],
  ['timestamp', '2024-02-30T10:00+01:00', 'not a date'],
  ['time', '1030', 'not a time'],
  ['binary', '0x123', 'neither hex nor base64'],
  ['binary', 'hello', 'neither hex nor base64'],
])('%s %j is refused', (kind, value, message, spelling = {}) => {
  expect(() => read(kind, value, spelling)).toThrow(message);
});

test('numbers as locales print them keep their value', () => {
  const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE');
  const property = fc.property(
    fc.bigInt(-(10n ** 20n), 10n ** 20n),
    fc.integer({ min: 10, max: 99 }),
    locales,
    (whole, cents, locale) => {
      const text = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 }).format(`${whole}.${cents}`);
      expect(read('decimal', text, SEMICOLONS)).toBe(`${whole}.${cents}`);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a plain number has the value of its source', () => {
  const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
    expect(plainNumber(value.toExponential())).toBe(plainNumber(String(value)));
    expect(Number(plainNumber(String(value)))).toBe(value + 0);
  });
  fc.assert(property, { seed: 1 });
});

test('any text is either read or refused with a reason', () => {
  const text = fc.string({ unit: fc.constantFrom(...'0129.,:-+/ eTZx', '2024', 'Jan', 'pm', '10:00'), maxLength: 12 });
  const kinds = fc.constantFrom('integer', 'decimal', 'date', 'time', 'timestamp', 'binary');
  const property = fc.property(kinds, text, (kind, value) => {
    try {
      read(kind, value, COMMAS);
    } catch (error) {
      expect(error).toBeInstanceOf(BadValue);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
