import { expect, onTestFinished, test } from 'vitest';
import { dockerClient } from '../../src/runtimes/docker/client.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { oneDatabase } from '../support/one-database.ts';
import { project } from '../support/project.ts';
import { LOGIN, loopbackRegistry } from '../support/registry.ts';

suite('an image that differs from the official one', ['image:postgres', 'image:redis', 'docker-registry'], () => {
  test('is not cached if it keeps its data elsewhere', async () => {
    const files = {
      'db/Dockerfile': `FROM ${IMAGES.postgres}\nENTRYPOINT ["env", "PGDATA=/var/tmp/elsewhere", "docker-entrypoint.sh"]\nCMD ["postgres"]\n`,
      'a.sql': 'CREATE TABLE t AS SELECT 1',
    };
    const space = oneDatabase(undefined, { build: 'db', migrations: 'a.sql' }, files, { DBRIG_CACHE_DIR: project() });
    for (const _ of [1, 2]) {
      expect(await space.up()).toMatchObject({
        stateCacheHit: false,
        log: expect.stringContaining('keeps data in /var/tmp/elsewhere'),
      });
      expect(await space.sql('TABLE t')).toBe('1');
      await space.ok('down');
    }
  });

  test('is pulled with its `credentials`, and only for a platform that it has', async () => {
    const registry = await loopbackRegistry(dockerClient(), { login: true });
    onTestFinished(registry.close);
    const { reference } = await registry.publish('private/redis:7', { base: IMAGES.redis });
    const [own, other] = process.arch === 'arm64' ? ['arm64', 'amd64'] : ['amd64', 'arm64'];
    await expect(oneDatabase(reference).up()).rejects.toThrow(/Could not pull/);
    const foreign = oneDatabase(reference, { credentials: LOGIN }, {}, { DOCKER_DEFAULT_PLATFORM: `linux/${other}` });
    await expect(foreign.up()).rejects.toThrow(RegExp(`error: .*${other}`));
    const space = oneDatabase(reference, { credentials: LOGIN, platform: `linux/${own}` });
    await space.up();
    expect(await space.sql('ping')).toBe('PONG');
    await space.ok('down');
  });
});

suite('hypertables', ['image:timescaledb'], () => {
  const SCRIPT = `CREATE EXTENSION IF NOT EXISTS timescaledb; CREATE TABLE m (at timestamptz NOT NULL, n int);
    SELECT create_hypertable('m', 'at'); INSERT INTO m VALUES ('2020-01-01', 1), ('2021-01-01', 2);`;

  test('come back from the cache, a reset and a snapshot, and are refused by `reset: true`', async () => {
    const space = oneDatabase(
      IMAGES.timescaledb,
      { migrations: 'a.sql', copies: 1 },
      { 'a.sql': SCRIPT },
      { DBRIG_CACHE_DIR: project() },
    );
    const CHANGE = "INSERT INTO m VALUES ('2022-01-01', 4)";
    const { stderr } = await space.run('run', '--snapshot', 'always', '--', 'dbrig', 'sql', CHANGE);
    expect(await space.up()).toMatchObject({ stateCacheHit: true });
    await space.sql(CHANGE);
    await space.ok('reset');
    expect(await space.sql('SELECT sum(n) FROM m')).toBe('3');
    await space.up('--from', /The logs are in (.*)/.exec(stderr)[1]);
    expect(await space.sql('SELECT sum(n), count(DISTINCT tableoid) FROM m')).toBe('7\t3');
    await expect(space.up('--reset')).rejects.toThrow(/hypertables exactly, and m is one/);
  });
});
