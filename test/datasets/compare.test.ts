import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareRows } from '../../src/datasets/compare.ts';

const compare = (expected, actual) =>
  compareRows({
    columns: ['a', 'b', 'c'],
    key: [],
    expected: expected.map((values) => ({ place: { file: 'x' }, values })),
    actual,
  });

test('rows match in any order, whichever columns each leaves out', () => {
  const cell = fc.tuple(fc.constantFrom('0', '1'), fc.boolean());
  const property = fc.property(fc.array(fc.tuple(cell, cell, cell), { minLength: 1 }), (rows) => {
    const actual = rows.map((row) => row.map(([value]) => value)).sort();
    const expected = rows.map((row) => row.map(([value, given]) => (given ? value : undefined)));
    expect(compare(expected, actual)).toEqual({ changed: [], missing: [], unexpected: [] });
    expect(compare(expected.slice(1), actual).unexpected).toHaveLength(1);
    expect(compare([...expected, expected[0]], actual).missing).toHaveLength(1);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('without a key, a row is paired with the one most like it', () => {
  const { changed, unexpected } = compare(
    [['1', '2', '3']],
    [
      ['1', '8', '9'],
      ['1', '2', '9'],
    ],
  );
  expect(changed[0].columns).toEqual([{ name: 'c', expected: '3', actual: '9' }]);
  expect(unexpected).toHaveLength(1);
});
