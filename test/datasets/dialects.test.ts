import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { project } from '../support/project.ts';
import { onEngines } from '../support/servers.ts';
import { withSchema } from './schema.ts';

const SCHEMA = `CREATE TABLE jars (id int PRIMARY KEY, name varchar(60), day date, made timestamp(3) NULL);
  CREATE TABLE lids (id int PRIMARY KEY, jar_id int, FOREIGN KEY (jar_id) REFERENCES jars (id)); INSERT INTO jars (id, name) VALUES (9, 'old')`;
const [RIDER, GO] = [{ conventions: 'rider' }, { conventions: 'testfixtures' }];
const LISTED = { 'table-ordering.txt': ' jars\r\n\r\n' };
const DTD = '<!ATTLIST jars id CDATA #REQUIRED name (a|b) "a &amp; b"><!-- <!ATTLIST jars day CDATA "x"> -->';

function workbook(rows, bookType, date1904 = false) {
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows), 'jars');
  XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet([]), 'Sheet2');
  book.Workbook = { WBProps: { date1904 } };
  return XLSX.write(book, { type: 'buffer', bookType });
}

onEngines("other tools' data sets", ['postgres', 'mariadb'], ({ engine, fresh }) => {
  const jars = async () => {
    const db = await withSchema(await fresh(), SCHEMA);
    return { ...db, names: () => db.select('SELECT id, name FROM jars ORDER BY id') };
  };

  test('are read as there', async () => {
    const db = await jars();
    for (const [files, expected, reading = {}] of [
      [{ 'jars.csv': 'id,name\n1,"a\nid,name,day\n2,b,"' }, ['1|a\nid,name,day\n2,b,']],
      [
        { ...LISTED, 'jars.csv': 'id,name\n1, "a \\"b\\" \\\\"\n2,"null"', 'lids.csv': 'x', 'sub/jars.csv': 'x' },
        ['1|a "b" \\', '2|NULL'],
      ],
      [{ 'jars.tsv': 'id\tname\n1\t"a"\\tb\\\\\n2\t\\N\n3\t\n' }, ['1|"a"\tb\\', '2|NULL', '3|']],
      [{ 'jars.tsv': 'id\tname\n1\tC:\\data\n2\t"a\t\\N\tb"\n' }, ['1|C:\\data', '2|a\t\\N\tb']],
      [
        { 'a.xml': `<!DOCTYPE dataset [${DTD}]><dataset><jars id="1"/><jars id="2" name="c"/></dataset>` },
        ['1|a & b', '2|c'],
      ],
      [{ 'a.dtd': DTD, 'a.xml': '<!DOCTYPE dataset SYSTEM "a.dtd"><dataset><jars id="1"/></dataset>' }, ['1|a & b']],
      [
        {
          'jars.yml':
            '_fixture: {ignore: base}\nbase: {id: 7}\nDEFAULTS: {id: 8}\ndefault: &d {id: 1, name: a}\nb: {<<: *d, id: 2}',
        },
        ['1|a', '2|a'],
      ],
      [{ 'a.yml': 'defaults: &d {name: a}\njars: [{<<: *d, id: 1}]' }, ['1|a']],
      ...['!omap', '!!omap'].map((tag) => [
        { 'jars.yml': `--- ${tag}\n- a: {id: 1}\n- b: {id: 2}` },
        ['1|NULL', '2|NULL'],
      ]),
      [{ 'a.json': '{"$schema": "x", "JARS": [{}]}' }, []],
      [
        { 'a.json': '{"jars": [{"id": 1, "name": "[null]"}, {}, {"id": 2, "name": "null"}]}' },
        ['1|NULL', '2|null'],
        RIDER,
      ],
      [{ 'jars.yml': '- {id: 1, name: "RAW=upper(\'a\')"}\n- {id: RAW=1 + 1, name: "0x62"}' }, ['1|A', '2|b'], GO],
      [
        { 'jars.yml': '- {id: 1, name: RAW=1}\n- {id: 2, name: "[now]"}\n- {id: 3, name: "js:{{a}}"}' },
        ['1|RAW=1', '2|[now]', '3|js:{{a}}'],
      ],
    ]) {
      await db.load(project(files), 'clean-insert', reading);
      expect(await db.names(), JSON.stringify(files)).toEqual(expected);
    }
    expect(db.task.warnings.join()).toContain('`conventions: testfixtures`');
  });

  test('are refused where they would be misread', async () => {
    const db = await jars();
    for (const [files, words, reading = {}] of [
      [{ 'jars.csv': 'id,nam\n1,a\nid,name\n2,b' }, /jars.csv:1: .*no column "nam"/],
      [{ 'a.json': '{"jars": [\n{"id": 1},\nnull]}' }, /a.json:2: Expected the rows/],
      [{ 'jars.json': '' }, /jars.json: .*no JSON/],
      [{ 'table-ordering.txt': 'jars\nlids', 'jars.csv': 'id' }, /table-ordering.txt:2: There is no lids.csv/],
      [{ 'lids.yml': 'one:\n  jar: big' }, /lids.yml:2: .*association[\s\S]*db:fixtures:load/],
      [{ 'jars.yml': 'one:\n  name: $LABEL' }, /db:fixtures:load/],
      [{ 'a.xml': '<django-objects/>' }, /loaddata/],
      [{ 'a.xml': '<dataset>\n<jars id="groovy:1"/></dataset>' }, /a.xml:2: .*"groovy:1" is code/, RIDER],
      [{ 'jars.yml': '- id: 1\n  name: "{{.Host}}"' }, /jars.yml:2: \{\{.Host\}\} is a Go template/, GO],
      [{ 'a.xlsx': 'id,name' }, /a.xlsx: .*neither/],
      [{ 'a.xlsx': zipSync({ 'xl/a.xml': new Uint8Array(70e6) }) }, /a.xlsx: .*limit of 64 MB/],
    ]) {
      await expect(db.load(project(files), 'clean-insert', reading)).rejects.toThrow(words);
    }
    expect(await db.names()).toEqual(['9|old']);
  });

  test('count relative dates from one instant, and drop the time of a date', async () => {
    const db = await jars();
    const values = ['[now]', '[NOW -1d 10:00]', '[now+2m-5s]', '[DAY,MONTH_AFTER]'];
    await db.load({
      'a.xml': `<dataset>${values.map((made, id) => `<jars id="${id}" made="${made}" day="2024-03-06 14:30:00"/>`).join('')}</dataset>`,
    });
    const [now, ...others] = (await db.select('SELECT made FROM jars ORDER BY id')).map((text) =>
      Date.parse(`${text}Z`),
    );
    const yesterday = now - (now % 86_400_000) - 86_400_000;
    expect(others).toEqual([yesterday + 36_000_000, now + 115_000, now - (now % 1000) + 30 * 86_400_000]);
    expect(await db.select('SELECT DISTINCT day FROM jars')).toEqual(['2024-03-06']);
  });

  test.each([
    ['xlsx', false],
    ['xlsx', true],
    ['biff8', false],
  ])('give the same rows from a workbook in %s, 1904 dates: %s', async (type, from1904) => {
    const db = await jars();
    const day = { t: 'n', v: 45351 - (from1904 ? 1462 : 0), z: 'd.m.yy' };
    const rows = [
      ['Jars of March'],
      [],
      ['ID', 'name', 'day', 'made'],
      [1, { t: 'n', v: 7, z: '000' }, day, { ...day, v: day.v + 0.75 }],
      [],
      [2, 'Süd'],
    ];
    await db.load({ [type === 'xlsx' ? 'a.xlsx' : 'a.xls']: workbook(rows, type, from1904) });
    expect((await db.select('SELECT * FROM jars ORDER BY id')).map((row) => row.replace('.000', ''))).toEqual([
      '1|007|2024-02-29|2024-02-29 18:00:00',
      '2|Süd|NULL|NULL',
    ]);
  });

  test('update, delete and delete all', async () => {
    const db = await jars();
    await db.load({ 'a.yml': 'jars: [{id: 1, name: a}, {id: 2, name: b}]\nlids: [{id: 1, jar_id: 1}]' });
    expect(await db.load({ 'jars.csv': 'id,name\n2,c\n3,d' }, 'update')).toEqual({ tables: 1, rows: 1 });
    await expect(db.load({ 'jars.csv': 'id\n1' }, 'delete')).rejects.toThrow(/jars.csv:2: jars refuses this row/);
    const both = { 'a.yml': 'jars: [{id: 1, name: other}]\nlids: [{id: 1}]' };
    await db.load(both, 'delete');
    expect(await db.names()).toEqual(['2|c']);
    await db.load(both, 'delete-all');
    expect(await db.names()).toEqual([]);
  });

  test('verify with patterns, other rows and ignored columns', async () => {
    const db = await jars();
    await db.load({ 'jars.csv': 'id,name\n17,AB-100\n204,CD-2\n3,' });
    for (const [rows, options, holds] of [
      [
        "[{id: 'regex:\\d+', name: 'regex:[A-Z]+-\\d+'}, {name: 'regex: AB-.*'}]",
        { reading: RIDER, contains: true },
        true,
      ],
      ["[{name: 'regex:AB'}]", { reading: RIDER, contains: true }, false],
      ["[{id: 3, name: 'regex:.*'}]", { reading: RIDER, contains: true }, false],
      ['[{name: CD-2}]', {}, false],
      ['[{name: CD-2}, {name: CD-2}]', { contains: true }, false],
      [
        '[{id: 1, name: CD-2, gone: 1}, {id: 1, name: AB-100}, {id: x, name: null}]',
        { ignoreColumns: ['ID', 'gone'] },
        true,
      ],
      ['[{id: 1}]', { ignoreColumns: ['id'] }, false],
    ]) {
      expect((await db.verify({ 'jars.yml': rows }, options)) === '', rows).toBe(holds);
    }
  });

  test.runIf(engine === 'postgres')("RAW= has the user's rights", async () => {
    const db = await withSchema(await fresh({ superuser: false }), SCHEMA);
    const file = join(project({ 'jars.yml': '- {id: 1, name: RAW=(SELECT min(rolname) FROM pg_authid)}' }), 'jars.yml');
    await expect(db.load(file, 'insert', GO)).rejects.toThrow('permission denied');
  });

  test.runIf(engine === 'mariadb')("move Hibernate's sequence tables on", async () => {
    const db = await withSchema(await fresh(), `${SCHEMA}; CREATE TABLE jars_SEQ AS SELECT 1 AS next_val`);
    await db.load({ 'jars.csv': 'id\n70' });
    expect(await db.select('SELECT next_val FROM jars_SEQ')).toEqual(['120']);
  });
});
