import { spawn } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import * as XLSX from '@e965/xlsx';
import { expect, onTestFinished, test } from 'vitest';
import { engineNamed } from '../../src/engines/index.ts';
import { classPathOf, QUICK_JVM } from '../migrations/tools.ts';
import { project } from '../support/project.ts';
import { onEngines } from '../support/servers.ts';
import { withSchema } from './schema.ts';

const PEER = join(import.meta.dirname, 'rider');
const SCHEMA =
  'CREATE TABLE jars (id int PRIMARY KEY, name varchar(60), price numeric(9, 2), day date, made timestamp NULL)';
const book = XLSX.utils.book_new(
  XLSX.utils.aoa_to_sheet([
    ['id', 'name', 'price', 'day'],
    [1, 'Zoë', 1.5, '2024-02-29'],
    [2, null, 7, null],
  ]),
  'jars',
);
const FILES = {
  'flat.xml': `<dataset><jars id="1" name="a &amp; Zoë" day="2024-03-06 14:30:00"/>
    <jars id="2" price="1.50" day="[now-1d]" made="[now-1d 10:00]"/></dataset>`,
  'csv/table-ordering.txt': 'jars\n',
  'csv/jars.csv': 'id,name,price\n1, "a, \\"b\\"", 2.25\n2,null,null\n',
  'book.xlsx': XLSX.write(book, { type: 'buffer', bookType: 'xlsx' }),
  'book.xls': XLSX.write(book, { type: 'buffer', bookType: 'biff8' }),
  'rider.yml':
    'jars:\n  - {id: 1, name: "[null]", price: 3, day: "[DAY,YESTERDAY]"}\n  - {id: 2, name: "007", made: "2024-01-02 03:04:05"}',
  'rider.json': '{"jars": [{"id": 1, "name": "Zoë", "price": 1.5}, {"id": 2, "name": "[null]", "day": "2024-02-29"}]}',
  'rider.xml':
    '<dataset><jars id="1" name="[null]" price="1" day="[DAY,TOMORROW]"/><jars id="2" name="b" price="4"/></dataset>',
};
const LOADS = {
  dbunit: ['flat.xml', 'csv', 'book.xlsx', 'book.xls'],
  rider: ['rider.yml', 'rider.json', 'rider.xml', 'csv/jars.csv'],
};

onEngines(
  'DbUnit and Database Rider',
  ['postgres', 'mariadb'],
  ({ fresh }) => {
    test('load the same files to the same rows', async () => {
      const db = await withSchema(await fresh(), SCHEMA);
      const { user, spec } = db.database;
      const cwd = project(FILES);
      const options = [
        '-Duser.timezone=UTC',
        '-Dfile.encoding=UTF-8',
        '-cp',
        [cwd, await classPathOf(PEER)].join(delimiter),
      ];
      const login = [engineNamed(spec.engine).urls(user, spec).jdbcUrl, user.username, user.password];
      const peer = spawn('java', [...QUICK_JVM, ...options, join(PEER, 'Peer.java'), ...login], { cwd });
      onTestFinished(() => void peer.kill());
      const complaints = peer.stderr.toArray();
      const answers = createInterface({ input: peer.stdout })[Symbol.asyncIterator]();
      const take = async () =>
        [await db.select('SELECT * FROM jars ORDER BY id'), await db.select('DELETE FROM jars')][0];
      for (const [tool, names] of Object.entries(LOADS)) {
        for (const name of names) {
          peer.stdin.write(`${tool} ${name}\n`);
          if ((await answers.next()).done) throw new Error((await complaints).join(''));
          const theirs = await take();
          await db.load(join(cwd, name), 'clean-insert', tool === 'rider' ? { conventions: 'rider' } : {});
          expect([name, theirs.length, await take()]).toEqual([name, 2, theirs]);
        }
      }
    });
  },
  ['java', 'mvn'],
);
