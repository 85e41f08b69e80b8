import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { dockerClient } from '../../../src/runtimes/docker/client.ts';
import { jobs, servicesFor } from '../../support/action-jobs.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { loopbackRegistry } from '../../support/registry.ts';

const files = { 'schema.sql': 'create table made as select gen_random_uuid() as id;' };
const inputs = { databases: IMAGES.postgres, migrations: 'schema.sql' };

suite("the action's caches", ['image:postgres', 'zstd'], () => {
  const newJob = jobs();

  /** A whole job. Its `data` differs each time that the migration runs. */
  async function wholeJob(env, more = {}, script = '') {
    const job = newJob({ files, env });
    const step = await job.use({ ...inputs, ...more });
    expect(step).toMatchObject({ status: 0, errors: [] });
    const data = await job.run(`dbrig sql 'table made'; dbrig sql 'delete from made' >/dev/null; ${script}`);
    const post = await step.post();
    expect(post).toMatchObject({ status: 0, errors: [] });
    expect(await step.leftovers()).toEqual([]);
    const warm = step.outputs['state-cache-hit'] === 'true';
    return { ...step, data, warm, warnings: [...step.warnings, ...post.warnings] };
  }

  test("two jobs save at once in act's protocol, and a third starts from one of them", async () => {
    const services = await servicesFor('act');
    const both = await Promise.all([wholeJob(services.env), wholeJob(services.env)]);
    const third = await wholeJob(services.env);
    expect(both.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect(third).toMatchObject({ warm: true, warnings: [] });
    expect(both.map(({ data }) => data)).toContain(third.data);
  });

  test('a job that may only read captures nothing, and a damaged entry is a warning and is replaced', async () => {
    const services = await servicesFor();
    const readOnly = { ...services.env, ACTIONS_CACHE_MODE: 'read' };
    const reader = await wholeJob(readOnly);
    expect(reader).toMatchObject({ warm: false, warnings: [] });
    expect(reader.groups).not.toContain('postgres: capture');
    expect(services.entries()).toEqual([]);

    const writer = await wholeJob(services.env);
    const entry = services.entries().find(({ key }) => key.includes('_seeded.'));
    const archive = execFileSync('zstd', ['-d', '--long=30'], { input: entry.content, maxBuffer: 2 ** 30 });
    expect(archive.includes(writer.outputs.password)).toBe(false);
    archive[archive.length >> 1] ^= 1;
    entry.content = execFileSync('zstd', ['-1'], { input: archive, maxBuffer: 2 ** 30 });

    const repairer = await wholeJob(services.env);
    expect(repairer).toMatchObject({ warm: false, warnings: [expect.stringContaining('damaged')] });
    expect(await wholeJob(readOnly)).toMatchObject({ warm: true, warnings: [], data: repairer.data });
  });

  test('a cache service that is down costs one warning and no capture', async () => {
    const services = await servicesFor();
    services.close();
    const job = await wholeJob(services.env);
    expect(job.warnings).toEqual([expect.stringMatching(/Could not read the Actions cache.*ECONNREFUSED/)]);
    expect(job.groups).not.toContain('postgres: capture');
  });

  suite('with a registry', ['docker-registry'], () => {
    test('a second run starts with the image removed and the registry stopped, though the first ran `dbrig down`', async () => {
      const services = await servicesFor();
      const registry = await loopbackRegistry(dockerClient());
      onTestFinished(registry.close);
      const image = await registry.publish('team/postgres:15', { base: IMAGES.postgres });
      const pulled = { databases: image.reference, timeout: '280' };

      const first = await wholeJob(services.env, pulled, 'dbrig down');
      expect(first).toMatchObject({ warnings: [], outputs: { 'image-cache-hit': 'false' } });
      await image.forget();
      registry.stop();

      const second = await wholeJob(services.env, pulled);
      expect(second).toMatchObject({ warm: true, data: first.data, outputs: { 'image-cache-hit': 'true' } });
      expect(second.warnings).toEqual([expect.stringContaining(`the cached ${image.reference} is used`)]);
      expect(services.entries().filter(({ key }) => /_image-|_seeded\./.test(key))).toHaveLength(2);
    });
  });
});
