import fc from 'fast-check';
import { expect, test } from 'vitest';
import { modelOfCopy, quietDuringReset } from '../../../../src/engines/mysql/reset/rewrite.ts';

function inCopy(definition, sqlMode = '') {
  const table = (name, ...columns) => ({
    schema: 'shop',
    name,
    definition: '',
    columns: columns.map((name) => ({ name })),
  });
  const model = {
    main: 'shop',
    schemas: [{ name: 'shop' }],
    tables: [table('item', 'id'), table('address', 'id'), table('shop', 'id', 'address')],
    programs: [{ schema: 'shop', name: 'total', definition, sqlMode }],
  };
  return modelOfCopy(model, 'copy').programs[0].definition;
}

test.each([
  ['SELECT * FROM shop.item', 'SELECT * FROM `copy`.item'],
  ['SELECT `shop`.`item`.`id` FROM `shop` . `item`', 'SELECT `copy`.`item`.`id` FROM `copy` . `item`'],
  ['SELECT shop.total() FROM a, shop.item', 'SELECT `copy`.total() FROM a, `copy`.item'],
  ['SELECT shop.address FROM shop JOIN shop.address', 'SELECT shop.address FROM shop JOIN `copy`.address'],
  ['SELECT shop.shop.id FROM shop.shop', 'SELECT `copy`.shop.id FROM `copy`.shop'],
  ["PREPARE s FROM 'DELETE FROM shop.item'", "PREPARE s FROM 'DELETE FROM `copy`.item'"],
  ["SELECT 'it\\'s' FROM shop.item", "SELECT 'it\\'s' FROM `copy`.item"],
  ['SELECT \'\\\' FROM "shop".item', "SELECT '\\' FROM `copy`.item", 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES'],
])('a copy takes %s to itself', (definition, expected, sqlMode) => {
  expect(inCopy(definition, sqlMode)).toBe(expected);
});

test.each([
  'SELECT \'FROM shop.item\', "shop.item", @shop.item',
  'SELECT 1 /* FROM shop.item */ -- FROM shop.item',
  'SELECT other.shop.item FROM workshop.item',
])('a copy leaves %s alone', (definition) => {
  expect(inCopy(definition)).toBe(definition);
});

test('text that does not name the database is never altered', () => {
  const piece = fc.constantFrom(...'\'"`\\.;#\n é😀', '--', '/*', '*/', '/*!', 'item', 'prepare ', 'from ');
  const mode = fc.constantFrom('', 'ANSI_QUOTES', 'NO_BACKSLASH_ESCAPES');
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 30 }), mode, (text, sqlMode) => {
      expect(inCopy(text, sqlMode)).toBe(text);
    }),
    { seed: 7, numRuns: 500 },
  );
});

test.each([
  ['SET NEW.n = 1', 'SET NEW.n = 1'],
  ['FOLLOWS `other` SET NEW.n = 1; -- done', 'SET NEW.n = 1'],
  ["/* why */ BEGIN DO 'for each row'; END", "BEGIN DO 'for each row'; END"],
])('a trigger that runs %s is made conditional', (body, kept) => {
  const head = 'CREATE TRIGGER `for each row` BEFORE INSERT ON t for each row';
  expect(quietDuringReset({ definition: `${head} ${body}`, sqlMode: '' }).definition).toBe(
    `${head} BEGIN IF @dbrig_resetting IS NULL THEN\n${kept};\nEND IF; END`,
  );
});
