import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { engineNamed } from '../../src/engines/index.ts';
import { ROOT } from '../support/needs.ts';
import { onEngines } from '../support/servers.ts';
import { withSchema } from './schema.ts';

const run = promisify(execFile);
const PEER = join(ROOT, 'test/datasets/dbunit');
const SCHEMA = `
  CREATE TABLE writers (id bigint PRIMARY KEY, name text, born date, photo bytea, active boolean, code uuid);
  CREATE TABLE books (id int PRIMARY KEY, writer bigint REFERENCES writers, price numeric(20, 4), weight float8,
    sold timestamp, seen timestamptz, opens time);
  CREATE TABLE unused (id int)`;
const ROWS = `
  INSERT INTO writers VALUES (1, NULL, NULL, NULL, NULL, NULL), (2, '', '1970-01-01', '\\xd31dff', false, NULL),
    (9007199254740993, E'Zoë "Z" <&>, \\\\ a\\nb\\tc', '1999-12-31', '\\x00ff10', true, '123e4567-e89b-12d3-a456-426614174000');
  INSERT INTO books VALUES (1, NULL, NULL, NULL, NULL, NULL, NULL),
    (2, 9007199254740993, 1234567890123456.789, 1.5e-10, '2024-02-29 13:14:15.123456', '2024-06-01 10:00:00+02', '09:30:00')`;

onEngines(
  'DbUnit',
  ['postgres'],
  ({ fresh }) => {
    test('reads an exported file, and dbrig reads what it writes', { timeout: 300_000 }, async () => {
      const db = await withSchema(await fresh(), `${SCHEMA}; ${ROWS}`);
      const state = () => db.select('SELECT w::text FROM writers w UNION ALL SELECT b::text FROM books b ORDER BY 1');
      const empty = () => db.select('TRUNCATE books, writers');
      const before = await state();
      const cwd = await db.export('xml', { file: 'exported.xml' });
      await empty();

      const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
      await run('mvn', ['-q', '-B', '-f', join(PEER, 'pom.xml'), goal, `-Dmdep.outputFile=${join(cwd, 'classpath')}`]);
      const { user, spec } = db.database;
      const login = [engineNamed('postgres').urls(user, spec).jdbcUrl, user.username, user.password];
      const options = [
        '-Duser.timezone=UTC',
        '-Dfile.encoding=UTF-8',
        '-cp',
        readFileSync(join(cwd, 'classpath'), 'utf8'),
      ];
      await run('java', [...options, join(PEER, 'Peer.java'), ...login], { cwd });
      expect(await state()).toEqual(before);

      for (const written of ['flat', 'full.xml', 'csv']) {
        await empty();
        expect(await db.load(join(cwd, written)), written).toEqual({ tables: 3, rows: 5 });
        expect(await state(), written).toEqual(before);
      }
      expect(db.task.warnings).toEqual([]);
    });
  },
  ['java', 'mvn'],
);
