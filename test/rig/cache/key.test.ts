import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { loadConfig } from '../../../src/config/load.ts';
import { inputDigests } from '../../../src/rig/cache/key.ts';
import { differences, layersOf } from '../../../src/rig/cache/layers.ts';
import { planDatabase } from '../../../src/rig/start/plan.ts';
import { project } from '../../support/project.ts';
import { quietTask } from '../../support/servers.ts';

const FILES = {
  'init.sql': 'SELECT 0',
  'db/V1__a.sql': 'SELECT 1',
  'db/V2__b.sql': 'SELECT 2',
  'a.sql': 'SELECT 3',
  'b.sql': 'SELECT 4',
  'app/schema.rb': '5',
};
const KEYS = {
  image: 'postgres:17',
  init: 'init.sql',
  migrations: 'db',
  'migrate-command': 'rake',
  'cache-key-files': 'app',
  fixtures: ['a.sql', 'b.sql'],
};

/** Every call has a checkout in another place. */
async function key({ keys = {}, files = {}, server = 'sha256:1 linux/amd64', presets = [] } = {}) {
  const folder = project(
    Object.fromEntries(Object.entries({ ...FILES, ...files }).filter(([, text]) => text !== null)),
  );
  const { specs } = await loadConfig({ databases: stringify({ main: { ...KEYS, ...keys } }) }, folder);
  const plan = await planDatabase(specs[0], quietTask().reporter);
  return layersOf(plan, server, inputDigests(plan, presets)).seeded.key;
}

const SETTINGS = {
  database: 'other',
  username: 'other',
  superuser: false,
  schemas: ['s'],
  layout: 'flyway',
  placeholders: { a: '1' },
  encoding: 'latin1',
  'date-order': 'dmy',
  'decimal-mark': ',',
  delimiter: ';',
  settings: { timezone: 'UTC' },
  env: { TZ: 'UTC' },
  command: ['-E'],
  storage: 'disk',
  reset: true,
  copies: 1,
};

test.each([
  ['the server', { server: 'sha256:2 linux/amd64' }],
  ['the server', { server: 'sha256:1 linux/arm64' }],
  ...Object.entries(SETTINGS).map(([name, value]) => ['settings', { keys: { [name]: value } }]),
  ['init', { files: { 'init.sql': 'SELECT 9' } }],
  ['migrations', { files: { 'db/V2__b.sql': 'SELECT 9' } }],
  ['migrations', { files: { 'db/V3__c.sql': '' } }],
  ['migrations', { files: { 'db/V2__b.sql': null, 'db/V2__c.sql': 'SELECT 2' } }],
  ['migrations', { files: { 'db/V2__b.sql.conf': 'executeInTransaction=false' } }],
  ['migrations', { files: { 'db/afterMigrate.sql': 'SELECT 9' } }],
  ['migrate-command', { keys: { 'migrate-command': 'rails' } }],
  ['migrate-command', { keys: { export: { PROFILE: 'full' } } }],
  ['migrate-command', { presets: ['libpq'] }],
  ['migrate-command', { files: { 'app/schema.rb': '9' } }],
  ['migrate-command', { files: { 'app/deep/er.rb': '' } }],
  ['fixtures', { files: { 'b.sql': 'SELECT 9' } }],
  ['fixtures', { keys: { fixtures: ['b.sql', 'a.sql'] } }],
])('a miss names %s after %j', async (part, change) => {
  expect(differences(await key(), { key: await key(change) })).toContain(part);
});

test('what does not shape the data is not in the key', async () => {
  const keys = { image: 'postgres:17.2', password: 'secret', port: 5000 };
  expect(await key({ keys, files: { 'README.md': '' } })).toBe(await key());
});

test.each(['table-ordering.txt', 'dataset.dtd'])('%s beside a data set is in the key', async (name) => {
  const [keys, files] = [{ fixtures: 'data/t.csv' }, { 'data/t.csv': 'id' }];
  expect(await key({ keys, files: { ...files, [`data/${name}`]: 't' } })).not.toBe(await key({ keys, files }));
});
