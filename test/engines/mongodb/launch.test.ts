import { expect, test } from 'vitest';
import { mongodb } from '../../../src/engines/mongodb/index.ts';
import { objectionTo, specWith } from '../../support/specs.ts';

async function planOf(line, env = {}) {
  const boot = { spec: await specWith('mongo:8', line), password: 'secret', bootPassword: 'boot', restored: false };
  return mongodb.container(boot, { entrypoint: [], command: ['mongod'], env, volumes: [] });
}

test.each([
  ['schemas: [a]', 'does not support "schemas"'],
  ['reset: true', 'does not support "reset"'],
  ['layout: flyway', 'does not support "layout"'],
  ['placeholders: {a: b}', 'does not support "placeholders"'],
  ['delimiter: ";"', 'does not support "delimiter"'],
  ['database: Admin', 'is reserved'],
  ['database: a b', 'a name of letters'],
  [`database: ${'é'.repeat(32)}`, 'longer than 63 bytes'],
  [`database: ${'a'.repeat(62)}\n    copies: 1`, 'longer than 63 bytes'],
  ['username: a@b', 'a name of letters'],
  ['username: __system', 'is an administrator'],
  ['username: root\n    superuser: false', 'is an administrator'],
  ['command: --replSet=other', 'Leave out --replSet'],
  ['command: mongod --noauth', 'Leave out --noauth'],
  ['command: sh -c mongod', 'must be the arguments of mongod'],
  ['files: {/docker-entrypoint-initdb.d/init.js: db/1.json}', 'before the replica set takes writes'],
])('refuses %j', async (line, words) => {
  const message = await objectionTo('mongo:8', line);
  expect(message).toContain('dbrig.yml:4');
  expect(message).toContain(words);
});

test("turns off the allocator's per-CPU caches, and keeps the image's other tunables", async () => {
  const { env } = await planOf('', { GLIBC_TUNABLES: 'glibc.pthread.rseq=0:glibc.malloc.check=1' });
  expect(env).toEqual({ GLIBC_TUNABLES: 'glibc.pthread.rseq=1:glibc.malloc.check=1' });
});

test("the user's options replace dbrig's, since the server refuses one that is given twice", async () => {
  const { command } = await planOf('command: --oplogSize=999 --setParameter diagnosticDataCollectionEnabled=true');
  expect(command.filter((word) => /oplogSize|diagnosticData/.test(word))).toEqual([
    '--oplogSize=999',
    'diagnosticDataCollectionEnabled=true',
  ]);
});
