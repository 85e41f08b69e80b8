import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { exactText } from '../../../src/engines/mongodb/documents.ts';
import { collectionOf, readParts } from '../../../src/engines/mongodb/read.ts';
import { scripts } from '../../../src/engines/mongodb/scripts.ts';
import { project } from '../../support/project.ts';
import { quietTask } from '../../support/servers.ts';

async function read(name, content, existing = []) {
  const context = { ...quietTask(), reading: {} };
  const parts = await readParts(join(project({ [name]: content }), name), context);
  const collections = new Map(existing.map((collection) => [collection, {}]));
  return parts.map((part) => [
    collectionOf(part, collections, context),
    ...part.documents.map(({ fields }) => exactText(fields)),
  ]);
}

const USERS = [['users', '{"name": "Zoë"}', '{"name": "Ada"}']];
const LINES = '{"name": "Zoë"}\r\n\r\n{"name": "Ada"}\r\n';

test.each([
  ['users.json', '[{"name": "Zoë"}, {"name": "Ada"}]'],
  ['users.json', LINES],
  ['01_users.jsonl', Buffer.from(`\ufeff${LINES}`, 'utf16le')],
  ['users.NDJSON.gz', gzipSync(LINES)],
  ['users.yml', '- name: Zoë\n- name: Ada'],
  ['users.yaml', 'name: Zoë\n---\nname: Ada\n---\n'],
  ['all.yml', 'users:\n  - name: Zoë\n  - name: Ada'],
  ['all.json', '{"users": [{"name": "Zoë"}, {"name": "Ada"}]}'],
])('reads the users of %s', async (name, content) => {
  expect(await read(name, content)).toEqual(USERS);
});

test.each([
  ['orders.json', '{"_id": 1, "items": [{"n": 1}]}', [['orders', '{"_id": 1, "items": [{"n": 1}]}']]],
  ['orders.jsonl', '{"items": [{"n": 1}]}', [['orders', '{"items": [{"n": 1}]}']]],
  ['orders.json', '{"tags": ["a"]}', [['orders', '{"tags": ["a"]}']]],
  ['orders.json', '', [['orders']]],
  ['all.yml', 'users:\norders: []', [['users'], ['orders']]],
])('tells a document from a mapping of collections in %s: %j', async (name, content, parts) => {
  expect(await read(name, content)).toEqual(parts);
});

test('a number stays in the name of a collection that exists', async () => {
  expect(await read('2024_sales.json', '[]', ['2024_sales'])).toEqual([['2024_sales']]);
});

test.each([
  ['users.json', '[{"a": 1},\n{"a": }]', /users\.json:2: This is not valid JSON/],
  ['users.json', '\n[1]', /users\.json:2: Expected a document/],
  ['users.json', '[\n{"a\\u0000": 1}]', /users\.json:2: MongoDB cannot hold this document/],
  ['users.yml', 'ada: {name: Ada}', /users\.yml:1: Expected a list of the documents of "ada"/],
  ['all.yml', 'a: []\nsystem.users: [{a: 1}]', /all\.yml:2: "system.users" cannot be the name of a collection/],
])('refuses %s: %j', async (name, content, message) => {
  expect(await read(name, content).catch(describeError)).toMatch(message);
});

test.each([
  [{ '1.json': '{"create": "a"}', '2.js': 'db.a.drop()' }, /2\.js: dbrig cannot run this script.\n.*migrate-command/],
  [{ '1.json': '[{"create": "a"},\n{}]' }, /1\.json:2: This command is empty/],
])('refuses the migrations %j before a server starts', async (files, message) => {
  const spec = { migrations: [{ path: project(files), isFolder: true }], reading: {} };
  expect(await scripts.planMigrations(spec, quietTask().reporter).catch(describeError)).toMatch(message);
});
