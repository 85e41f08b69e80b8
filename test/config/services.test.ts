import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { project } from '../support/project.ts';

const folder = project({
  'redis.conf': 'requirepass "from file"\n',
  secret: 'hidden\n',
  'data/a': '',
  'old/PG_VERSION': '15',
});
const load = (service: object) => loadConfig({ databases: JSON.stringify({ a: service }) }, folder);
const specOf = async (service: object) => (await load(service)).specs[0];

test.each([
  [
    { image: 'postgres', env: { POSTGRES_PASSWORD: 'p' } },
    { username: 'postgres', database: 'postgres', password: 'p' },
  ],
  [
    { image: 'postgres', env: { POSTGRES_USER: 'u', POSTGRES_PASSWORD_FILE: '/s' }, volumes: ['./secret:/s'] },
    { database: 'u', password: 'hidden' },
  ],
  [
    { image: 'mariadb', env: { MARIADB_USER: 'u', MYSQL_PASSWORD: 'p', MARIADB_ROOT_PASSWORD: 'r' } },
    { username: 'u', password: 'p', adminPassword: 'r' },
  ],
  [
    { image: 'mysql', env: { MYSQL_USER: 'u', MYSQL_ALLOW_EMPTY_PASSWORD: '1' } },
    { username: 'root', password: '' },
  ],
  [
    { image: 'mongo', ports: 27017, command: '--replSet rs0 --bind_ip_all --quiet' },
    { password: '', command: ['--quiet'] },
  ],
  [{ image: 'redis', command: '/r.conf', volumes: ['./redis.conf:/r.conf'] }, { password: 'from file' }],
  [{ image: 'redis', env: { TZ: 'UTC' } }, { password: undefined }],
  [{ image: 'postgres', ports: 5433, command: '-p 5433' }, { engine: 'generic' }],
  [
    { image: 'minio', volumes: ['./data:/data'] },
    { files: undefined, service: { volumes: ['/data'] } },
  ],
  [{ image: 'postgres', volumes: ['./data:/data'] }, { files: { entries: [{ name: 'data/a' }] } }],
  [{ image: 'mysql', volumes: ['./data:/data/csv'] }, { files: { entries: [{ name: 'data/csv/a' }] } }],
  [{ image: 'mongo', volumes: ['./data:/data/seed'] }, { files: { entries: [{ name: 'data/seed/a' }] } }],
  [
    { image: 'postgres', volumes: ['./secret:/var/lib/postgresql/.pgpass'] },
    { files: { entries: [{ name: 'var/lib/postgresql/.pgpass' }] } },
  ],
  [{ image: 'postgres', env: { PGDATA: '/data/pg' }, volumes: ['./data:/data'] }, { files: undefined }],
  [{ image: 'postgres', volumes: ['./old:/data/postgres', './data:/var/lib/postgresql'] }, { files: undefined }],
  [{ image: 'mysql', command: '--datadir=/db', volumes: ['./data:/db'] }, { files: undefined }],
  [{ image: 'minio', volumes: ['./data:/data:ro'] }, { files: { entries: [{ name: 'data/a' }] } }],
])('%j is read as %j', async (service, expected) => {
  expect({ files: undefined, ...(await specOf(service)) }).toMatchObject(expected);
});

test.each([
  ['--gpus all', '"options" cannot be honoured'],
  ['--network host', 'network_mode'],
  ['-p 0.0.0.0:6379:6379', 'without a password'],
])('the option %s is refused', async (options, message) => {
  await expect(load({ image: 'redis', options })).rejects.toThrow(message);
});

test('a limit is a warning', async () => {
  expect((await load({ image: 'redis', options: '--memory 1g' })).warnings).toMatchObject([
    { message: expect.stringContaining('mem_limit') },
  ]);
});

test('a health command is read whole, however it is quoted', async () => {
  const commands = fc.string({ unit: fc.constantFrom(...`ab $'"=-`) }).map((text) => `x${text}x`);
  const property = fc.asyncProperty(commands, fc.constantFrom(' ', '='), async (command, gap) => {
    const options = `--health-retries 3\n--health-cmd${gap}"${command.replaceAll('"', '\\"')}" --health-interval 1m30s`;
    const { service } = await specOf({ image: 'app', options });
    expect(service.healthcheck).toMatchObject({ test: ['CMD-SHELL', command], interval: 90_000 });
  });
  await fc.assert(property, { seed: 16 });
});

test('a published port is read as Docker reads it', async () => {
  const port = fc.integer({ min: 1, max: 65535 });
  const property = fc.asyncProperty(
    port,
    port,
    fc.constantFrom('', '127.0.0.1', '::1'),
    async (host, target, address) => {
      const prefix = address && `${address.includes(':') ? `[${address}]` : address}:`;
      const { bindings } = await specOf({ image: 'app', ports: [`${prefix}${host}:${target}/tcp`] });
      expect(bindings).toEqual([{ target, published: String(host), address: address || undefined }]);
    },
  );
  await fc.assert(property, { seed: 16 });
});
