import { existsSync } from 'node:fs';
import Docker from 'dockerode';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isAlive } from '../../../src/rig/cleanup/processes.ts';
import { inspectImage } from '../../../src/runtimes/docker/image-cache.ts';
import { jobs, servicesFor } from '../../support/action-jobs.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { loopbackRegistry } from '../../support/registry.ts';
import { processesWith } from '../../support/traces.ts';

suite('the pre step', ['image:postgres', 'docker-registry'], () => {
  const newJob = jobs();
  const docker = new Docker();
  const ended = ({ prefetch }) => vi.waitUntil(() => !isAlive(prefetch.process), { timeout: 100_000 });

  async function scene() {
    const [services, registry] = [await servicesFor(), await loopbackRegistry(docker)];
    onTestFinished(registry.close);
    const image = await registry.publish('postgres:15', { base: IMAGES.postgres });
    const files = {
      'a.sql': 'CREATE TABLE a ()',
      'dbrig.yml': `databases: {main: {image: "${image.reference}", migrations: a.sql}}`,
    };
    return { registry, image, job: () => newJob({ files, env: services.env }) };
  }

  test('fetches what the job used last time, and moves no tag', async () => {
    const { image, job } = await scene();
    const first = await job().pre({});
    expect((await (await first.main()).post()).warnings).toEqual([]);
    await image.forget();

    const second = await job().pre({});
    await ended(second);
    expect(await inspectImage(docker, image.id)).toMatchObject({ RepoTags: [] });
    const main = await second.main();
    expect(main.outputs).toMatchObject({ 'image-cache-hit': 'true', 'state-cache-hit': 'true' });
    expect(main.log.match(/The pre step fetched/g)).toHaveLength(2);
    await main.post();
    expect(existsSync(second.prefetch.directory)).toBe(false);
  });

  test('pulls an image that the input names, which is still cached afterwards', async () => {
    const { image, job } = await scene();
    const step = await job().pre({ databases: image.reference });
    await ended(step);
    expect(await inspectImage(docker, image.id)).toBeDefined();
    expect(await inspectImage(docker, image.reference)).toBeUndefined();
    expect((await (await step.main()).post()).log).toContain('Saved dbrig_image');
  });

  test('that is killed leaves the work to the main step', async () => {
    const { image, job } = await scene();
    const step = await job().pre({ databases: image.reference });
    process.kill(step.prefetch.process.pid, 'SIGKILL');
    const main = await step.main();
    await main.post();
    expect(main).toMatchObject({ status: 0, warnings: [] });
  });

  test('is ended by a post step whose main step never ran', async () => {
    const { image, job } = await scene();
    const step = await job().pre({ databases: image.reference });
    expect(await step.post()).toMatchObject({ status: 0, warnings: [] });
    expect([processesWith(step.prefetch.directory), existsSync(step.prefetch.directory)]).toEqual([[], false]);
  });

  test('passes over bad inputs, and can be turned off', async () => {
    const bad = await newJob().pre({ databases: '{', timeout: 'never' });
    expect([bad.status, (await bad.post()).status]).toEqual([0, 0]);
    expect((await newJob().pre({ prefetch: 'false' })).prefetch).toBeUndefined();
  });
});
