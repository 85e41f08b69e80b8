import { createClient } from '@redis/client';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { redis } from '../../../src/engines/redis/index.ts';
import { connectionOf } from '../../../src/rig/connect/connections.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { quietTask, rows, startRig } from '../../support/servers.ts';

const PASSWORD = String.raw`it's "a" $HOME @/#%41\n é😀`;

const FILES = {
  'seed/1.redis': String.raw`# Other databases, and bytes
SET bytes "\x00\xff"
XADD jobs 1-1 kind mail
XGROUP CREATE jobs workers 0
SELECT 5
SET elsewhere 5`,
  'seed/2.yml': `
greeting: héllo
zip: 007
user: {name: Ada, tags: [a, 1]}
queue: [first, second]
colours: {$set: [red]}
scores: {$zset: {ada: 1.5}}
session: {id: 9, $ttl: 3600}
events: {$stream: [{kind: login}]}`,
  'seed/3.json': '{"big": 9007199254740993, "document": {"$json": {"b": 1.10, "1": null}}}',
  'seed/README.md': 'Not a fixture',
};

async function connected(options) {
  const client = createClient({ ...options, socket: { ...options.socket, reconnectStrategy: false } });
  client.on('error', () => {});
  onTestFinished(() => void (client.isOpen && client.destroy()));
  return client.connect();
}

for (const [title, image, runtime, need] of [
  ['Redis', IMAGES.redis, 'docker', 'image:redis'],
  ['Valkey', IMAGES.valkey, 'docker', 'image:valkey'],
  ['native Redis', IMAGES.redis, 'native', 'native:redis'],
]) {
  suite(title, [need], () => {
    let started;
    let database;
    beforeAll(async () => {
      const settings = { 'maxmemory-policy': 'allkeys-lru', 'lazyfree-lazy-expire': true };
      const cache = { image, database: 3, username: 'zoë', password: PASSWORD, fixtures: 'seed', settings };
      started = await startRig({ databases: JSON.stringify({ cache }), runtime }, { directory: project(FILES) });
      [database] = started.databases;
    });
    afterAll(() => started?.stop());

    const replies = async (text) => (await rows(database, text)).flat();
    const client = () => connected({ url: connectionOf(started.rig.members[0]).url });
    const restore = async () => (await redis.baseline()).restore(database, '3', quietTask());

    async function expectSeeded() {
      const user = await client();
      expect(await user.mGet(['greeting', 'zip', 'big', 'document', 'elsewhere'])).toEqual([
        'héllo',
        '007',
        '9007199254740993',
        '{"b":1.10,"1":null}',
        null,
      ]);
      expect({ ...(await user.hGetAll('user')) }).toEqual({ name: 'Ada', tags: '["a",1]' });
      expect(await user.lRange('queue', 0, -1)).toEqual(['first', 'second']);
      expect(await user.sMembers('colours')).toEqual(['red']);
      expect(await user.zScore('scores', 'ada')).toBe(1.5);
      expect(await user.hGet('session', 'id')).toBe('9');
      expect(await user.ttl('session')).toBeGreaterThan(1800);
      expect(await user.ttl('user')).toBe(-1);
      expect(await user.xLen('events')).toBe(1);
      expect(await user.xInfoGroups('jobs')).toMatchObject([{ name: 'workers' }]);
      expect(await user.dbSize()).toBe(12);
      expect(await replies('GET bytes')).toEqual([String.raw`\x00\xff`]);
      expect(await replies('SELECT 5\nKEYS *')).toEqual(['elsewhere']);
      expect(await replies('SELECT 0\nDBSIZE')).toEqual(['0']);
    }

    test('a client finds the fixtures and the settings through the URL', async () => {
      await expectSeeded();
      expect(await replies('CONFIG GET maxmemory-policy')).toContain('allkeys-lru');
      expect(await replies('CONFIG GET lazyfree-lazy-expire')).toContain('yes');
      expect(started.warnings.filter((warning) => warning.includes('skipped'))).toEqual([]);
    });

    test('every account needs the password, which the server does not hold', async () => {
      const socket = { host: database.user.host, port: database.user.port };
      await expect(connected({ socket }).then((user) => user.ping())).rejects.toThrow('NOAUTH');
      await expect(connected({ socket, password: 'other' })).rejects.toThrow('WRONGPASS');
      await expect(connected({ socket, username: 'dbrig_baseline', password: PASSWORD })).rejects.toThrow('WRONGPASS');
      expect(await (await connected({ socket, password: PASSWORD })).ping()).toBe('PONG');
      expect(await replies('CONFIG GET requirepass')).toEqual(['requirepass', '']);
    });

    test.each([
      ['changes', 'SET greeting bye\nRPUSH queue third\nPERSIST session\nSET extra 1\nSELECT 0\nSET stray 1'],
      ['flushes', 'FLUSHALL\nSCRIPT FLUSH'],
    ])('a reset undoes %s', async (_, commands) => {
      await replies(commands);
      await restore();
      await expectSeeded();
    });

    test.each([
      ['PING\nHSET greeting a b', /bad\.redis:2: HSET failed: WRONGTYPE/],
      ['MULTI\nINCR greeting\nEXEC', /bad\.redis:3: EXEC failed: ERR value is not an integer/],
    ])('a failure of %j has its line', async (text, message) => {
      const fixtures = [{ path: `${project({ 'bad.redis': text })}/bad.redis`, isFolder: false }];
      const step = await (await redis.fixtures()).planFixtures({ ...database.spec, fixtures }, quietTask().reporter);
      expect(await step.run(database, quietTask()).catch(describeError)).toMatch(message);
    });

    test('a reset without the seeded state fails, and deletes nothing', async () => {
      await replies('ACL DELUSER dbrig_baseline');
      await expect(restore()).rejects.toThrow('is not in the server');
      expect(await replies('GET zip')).toEqual(['007']);
    });
  });
}
