import { expect, test } from 'vitest';
import { redis } from '../../../src/engines/redis/index.ts';
import { objectionTo, specWith } from '../../support/specs.ts';

async function planOf(line, facts = {}) {
  const boot = { spec: await specWith('valkey/valkey:9', line), password: 'secret', bootPassword: '', restored: false };
  return redis.container(boot, { entrypoint: [], command: ['valkey-server'], env: {}, volumes: [], ...facts });
}

test.each([
  ['migrations: db', 'does not support "migrations"'],
  ['init: db', 'does not support "init"'],
  ['cache-key-files: db', 'does not support "cache-key-files"'],
  ['copies: 2', 'does not support "copies"'],
  ['reset: true', 'does not support "reset"'],
  ['superuser: false', 'does not support "superuser"'],
  ['storage-limit: 1g', 'does not support "storage-limit"'],
  ['database: test', 'a number from 0 to 15'],
  ['database: 2\n    settings: {databases: 2}', 'a number from 0 to 1'],
  ['username: a b', 'a name of letters'],
  ['username: dbrig_baseline', 'is reserved'],
  ['settings: {requirepass: a}', 'dbrig sets "requirepass" itself'],
  ['settings: {timeout: "0\\nport 1"}', 'must be one line'],
  ['command: redis-server --port 1', 'dbrig sets "port" itself'],
  ['command: sh -c redis-server', 'must be the arguments of the server'],
])('refuses %j', async (line, words) => {
  const message = await objectionTo('redis:7', line);
  expect(message).toContain('dbrig.yml:4');
  expect(message).toContain(words);
});

test("the user's configuration file is included before the accounts", async () => {
  const { command, files } = await planOf('command: /etc/my.conf --appendonly yes');
  expect(command).toEqual(['valkey-server', files[0].path, '--appendonly', 'yes']);
  expect(files[0].content).toMatch(/^include "\/etc\/my\.conf"\n[\s\S]*\nuser "default" on resetpass #/);
});

test('an image from before Redis 6.2 is refused', async () => {
  await expect(planOf('', { env: { REDIS_VERSION: '6.0.20' } })).rejects.toThrow('needs 6.2 or later');
  await expect(planOf('', { env: { REDIS_VERSION: '6.2.0' } })).resolves.toBeDefined();
});
