import { expect, test } from 'vitest';
import { withLaterFields } from '../../../src/engines/redis/snapshot/field-expiry.ts';
import { Reader } from '../../../src/engines/redis/snapshot/reader.ts';

// What Redis 8.8 stores for two hashes. The bench's Redis is older than fields that expire.
const LISTPACK = Buffer.from(
  '774bd9a8a2010000c34045404b1a4b0000000c008362696704f4cb04fb711f01000009f4774bd9a8a2400908856272696566060201e0011218876c617374696e670801010001836e656704f178ec030001ff',
  'hex',
);
const TABLE = Buffer.from(
  '854bd9a8a20100000380003d0905056c61746572c00301056272696566c3094046017878e0390001787800076c617374696e67c001',
  'hex',
);

const later = (moment) => {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64LE(moment.readBigInt64LE() + 7000n);
  return bytes.toString('hex');
};

test("a listpack's moments move, and a value that looks like one stays", () => {
  const moment = LISTPACK.subarray(0, 8);
  const before = new Reader(LISTPACK, 8).string().toString('hex');
  const after = withLaterFields(25, LISTPACK, 7000);
  expect(before.split(moment.toString('hex'))).toHaveLength(3);
  expect(after.toString('hex', 0, 8)).toBe(later(moment));
  expect(new Reader(after, 8).string().toString('hex')).toBe(before.replaceAll(moment.toString('hex'), later(moment)));
});

test("a table's earliest moment moves, from which the others count", () => {
  expect(withLaterFields(24, TABLE, 7000).toString('hex')).toBe(later(TABLE) + TABLE.toString('hex', 8));
});
