import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { describeError } from '../../src/base/errors.ts';
import { fixtureFiles, readDataSet } from '../../src/datasets/files.ts';
import { CsvParser } from '../../src/datasets/formats/csv-parser.ts';
import { parseJson } from '../../src/datasets/formats/parse-json.ts';
import { toJson } from '../../src/datasets/value.ts';
import { project } from '../support/project.ts';
import { quietTask } from '../support/servers.ts';

const columnsOf = (table) => ({ users: ['id', 'name'], tags: ['id'] })[table];

/** Each table's rows, with every scalar as text. */
async function read(name, content) {
  const folder = project({ [name]: content });
  const tables = {};
  try {
    for (const part of await readDataSet(join(folder, name), { ...quietTask(), reading: {}, columnsOf })) {
      tables[part.table] = [];
      for await (const rows of part.rows()) {
        const entries = ({ values }) =>
          part.columns.map(({ name }, at) => [name.toLowerCase(), values[at]?.text ?? values[at]]);
        tables[part.table].push(...rows.map((row) => Object.fromEntries(entries(row))));
      }
    }
  } catch (error) {
    throw new Error(describeError(error).replace(`${folder}/`, ''));
  }
  return tables;
}

const USERS = {
  users: [
    { id: '1', name: null },
    { id: '2', name: 'Zoë\n€' },
  ],
};
const SHAPES = [
  [
    'a.xml',
    '<!DOCTYPE dataset SYSTEM "absent.dtd">\n<dataset>\n<users id="1" name="[null]"/>\n<users name="Zoë&#10;€" id="2"/></dataset>',
  ],
  [
    'a.xml',
    '<dataset><table name="users"><column>id</column><column>name</column><row><value>1</value><null/></row>\n<row><value>2</value><value><![CDATA[Zoë\n€]]></value></row></table></dataset>',
  ],
  ['a.yml', 'users:\n  - {id: 1, name: ~}\n  - id: 2\n    name: |-\n      Zoë\n      €\n'],
  [
    'a.yml',
    '.base: &base {name: null}\nusers:\n  one: {<<: *base, id: 1}\n  two: {<<: *base, id: 2, name: "Zoë\\n€"}\n',
  ],
  ['01_users.yaml', 'one: {id: 1, name: }\ntwo: {id: 2, name: "Zoë\\n€"}\n'],
  ['users.json', '[{"id": 1, "name": null}, // one\n{"id": 2, "name": "Zoë\\n€"},]'],
  ['users.jsonl', '{"id": 1, "name": null}\n{"id": 2, "name": "Zoë\\n€"}\n'],
  ['users.csv', 'id,name\n1,\n2,"Zoë\n€"'],
  ['users.csv', 'sep=;\nAll "users, 2024;;\n\n ID ; Name ;\n1;\\N;\n;;\n2;"Zoë\n€";\n\n'],
  ['users.csv', 'id, name\n1, [null]\n2, "Zoë\n€"\n'],
  ['users.tsv', 'id\tname\n1\t\n2\t"Zoë\n€"\n'],
];
const SAVINGS = {
  'UTF-8': (text) => text,
  'UTF-8 with a mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'UTF-16': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16 without a mark': (text) => iconv.encode(text, 'utf-16be'),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
};

describe.each(SHAPES)('shape %#, %s', (name, text) => {
  test.each(Object.keys(SAVINGS))('saved as %s', async (saving) => {
    expect(await read(name, SAVINGS[saving](text))).toEqual(USERS);
  });

  test('compressed', async () => {
    expect(await read(`${name}.gz`, gzipSync(text))).toEqual(USERS);
  });
});

test.each([
  ['a.xml', '<dataset><tags/></dataset>'],
  ['a.xml', '<dataset><table name="tags"><column>id</column></table></dataset>'],
  ['a.yml', 'tags:\n'],
  ['tags.yml', ''],
  ['tags.json', '[]'],
  ['tags.csv', 'id\n'],
])('%s with %j is an empty table', async (name, text) => {
  expect(await read(name, text)).toEqual({ tags: [] });
});

const bomb = Array.from({ length: 30 }, (_, n) => `l${n + 1}: &l${n + 1} [*l${n}, *l${n}, *l${n}]`).join('\n');

test.each([
  ['a.xml', /^a.xml:3: This is not valid XML/, '<dataset>\n<users id="1"/>\n<users id=2/></dataset>'],
  ['a.xml', /^a.xml:2: .*\n.*not expanded/, '<!DOCTYPE d [<!ENTITY e "x">]>\n<dataset><users id="&e;"/></dataset>'],
  ['a.xml', /^a.xml:2: <id> cannot be inside <users>/, '<dataset><users>\n<id>1</id></users></dataset>'],
  ['a.xml', /not <dataset>/, '<project/>'],
  ['a.yml', /^a.yml:3: The key "id" is given twice/, 'users:\n- id: 1\n  id: 2'],
  ['a.yml', /^a.yml:1: Expected the rows of "users"/, 'users: 3'],
  ['a.yml', /aliases expand to is larger than the limit/, `l0: &l0 [a]\n${bomb}`],
  ['a.yml', /No anchor &a is complete/, 'users: &a [*a]'],
  ['a.yml', /nested deeper than the limit/, '['.repeat(100_000)],
  ['a.yml', /larger than the limit of 16 MB/, '#'.repeat(16_000_001)],
  ['a.json', /nested deeper than the limit/, '['.repeat(100_000)],
  ['a.json', /^a.json:2: This is not valid JSON/, '[\n{id: 1}]'],
  ['users.csv', /^users.csv:4: This row has 3 fields, but the header has 2/, 'id,name\n1,"a\nb"\n2,b,c'],
  ['users.csv', /^users.csv:2: A quote that opens in this row is never closed/, 'id,name\n1,"a\n2,b\n'],
])('%s is refused with %s', async (name, message, text) => {
  await expect(read(name, text)).rejects.toThrow(message);
});

test("DbUnit's companion files are no fixtures, and other files are skipped with a warning", () => {
  const path = project({ 'b.sql': '', 'a.csv': '', 'table-ordering.txt': 'a', 'a.dtd': '', 'a.pdf': '' });
  const { reporter, warnings } = quietTask();
  expect(fixtureFiles([{ path, isFolder: true }], {}, reporter)).toEqual([join(path, 'a.csv'), join(path, 'b.sql')]);
  expect(warnings).toHaveLength(1);
});

test('CSV from another writer gives its rows, however the text is cut into chunks', () => {
  const field = fc.string({ unit: fc.constantFrom(...'ab,;" \r\n\\'), maxLength: 5 });
  const rows = fc.array(fc.tuple(field, fc.option(field), fc.option(field)));
  const property = fc.property(
    rows,
    fc.constantFrom('\n', '\r\n', '\r'),
    fc.integer({ min: 1, max: 9 }),
    (values, end, size) => {
      const text = stringify(values, { quoted_string: true, quoted_match: /^$/, record_delimiter: end });
      const parser = new CsvParser('', { delimiter: ',' });
      const chunks = text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? [];
      const records = [...chunks.flatMap((chunk) => parser.push(chunk)), ...parser.push('', true)];
      expect(records.map((record) => record.values)).toEqual(values);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('JSON is read as JSON.parse reads it', () => {
  const property = fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), (value, indent) => {
    expect(toJson(parseJson(JSON.stringify(value, null, indent), '').documents[0])).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("Python's NaN and Infinity are numbers, and become strings in JSON", () => {
  const [list] = parseJson('[NaN, -Infinity]', '').documents;
  expect([list[0].text, toJson(list)]).toEqual(['NaN', '["NaN","-Infinity"]']);
});
