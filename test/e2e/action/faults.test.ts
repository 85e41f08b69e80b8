import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { dockerClient } from '../../../src/runtimes/docker/client.ts';
import { jobs, servicesFor } from '../../support/action-jobs.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { loopbackRegistry } from '../../support/registry.ts';

/** Watches a step, and sends it a signal once `due` holds for its output. */
const signalWhen = (signal: string, due: (output: string) => boolean) => async (child) => {
  let output = '';
  child.stdout.on('data', (text) => {
    output += text;
  });
  await vi.waitUntil(() => child.exitCode !== null || due(output), { timeout: 200_000 });
  child.kill(signal);
};

suite('the action and a failing registry', ['docker', 'docker-registry'], () => {
  const newJob = jobs();
  let registry;
  beforeAll(async () => {
    registry = await loopbackRegistry(dockerClient());
  });
  afterAll(() => registry.close());

  test.for(['SIGINT', 'SIGTERM'])('%s ends a pull', async (signal) => {
    const services = await servicesFor();
    const { reference } = await registry.publish(`${signal.toLowerCase()}/postgres:1`);
    registry.requests.length = 0;
    registry.fail('silent', { only: /^GET .*blobs/ });
    const pulling = signalWhen(signal, () => registry.requests.some((line) => /^GET .*blobs/.test(line)));
    const step = await newJob({ env: services.env }).use({ databases: reference, timeout: '3600' }, pulling);
    registry.recover();
    expect(step).toMatchObject({ status: 1, errors: [{ message: `Interrupted by ${signal}.` }] });
    expect(await step.post('cancelled')).toMatchObject({ status: 0, warnings: [] });
    expect(services.artifacts()[0].files['postgres.setup.log']).toContain(`Pulling ${reference}`);
    expect(services.entries()).toEqual([]);
    expect(await step.leftovers()).toEqual([]);
  });

  test('a missing tag is one error that names it', async () => {
    const step = await newJob().use({ databases: `${registry.host}/team/postgres:99` });
    const message = expect.stringMatching(/^Could not pull .*postgres:99.*\nCheck the name and the tag\.$/);
    expect(step).toMatchObject({ status: 1, errors: [{ message }] });
    await step.post();
    expect(await step.leftovers()).toEqual([]);
  });
});

suite('the action when it is killed', ['image:postgres'], () => {
  const newJob = jobs();

  test('during a migration leaves post to upload the logs and remove the server', async () => {
    const services = await servicesFor();
    const files = { 'db/1.sql': "do $$ begin raise log 'got here'; end $$;", 'db/2.sql': 'select pg_sleep(3600);' };
    const migrating = signalWhen('SIGKILL', (output) => output.includes('1.sql'));
    const step = await newJob({ files, env: services.env }).use(
      { databases: IMAGES.postgres, migrations: 'db' },
      migrating,
    );
    expect(step.status).toBeNull();
    expect(await step.leftovers()).toContainEqual(expect.stringMatching(/^container/));
    expect(await step.post('failure')).toMatchObject({ status: 0, warnings: [] });
    expect(services.artifacts()[0].files['postgres.log']).toContain('got here');
    expect(services.entries().filter(({ key }) => !key.includes('_server.'))).toEqual([]);
    expect(await step.leftovers()).toEqual([]);
  });

  test('while it waits for the cache leaves no client running', async () => {
    const services = await servicesFor();
    services.fail('silent', { only: /CacheService/ });
    const waiting = signalWhen('SIGKILL', () => services.requests.length > 0);
    const step = await newJob({ env: services.env }).use({ databases: IMAGES.postgres }, waiting);
    expect(await step.post('failure')).toMatchObject({ status: 0, warnings: [] });
    expect(await step.leftovers()).toEqual([]);
  });

  test('in post, during an upload, still removes the server', async () => {
    const services = await servicesFor();
    services.fail('silent');
    const job = newJob({ env: services.env });
    const step = await job.use({ databases: IMAGES.postgres, 'cache-state': 'false' });
    const uploading = signalWhen('SIGINT', () => services.requests.length > 0);
    expect(await step.post('failure', uploading)).toMatchObject({ status: 0, errors: [] });
    expect(await step.leftovers()).toEqual([]);
  });
});
