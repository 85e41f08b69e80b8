import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dockerClient } from '../../src/runtimes/docker/client.ts';
import { ACTION, actForSuite, CHECKOUT, FETCHED, WORKFLOW } from '../support/act.ts';
import { IMAGES } from '../support/images.ts';
import { newNetwork } from '../support/job-container.ts';
import { ROOT, suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { loopbackRegistry } from '../support/registry.ts';

const docker = dockerClient();
const DATA = {
  migrations: 'src/main/resources/db/migration',
  fixtures: 'src/test/resources/shop.xml',
};
const REVENUE = `dbrig sql "select 'revenue=' || total from revenue where name = 'Kettle'"`;

function example() {
  const folder = project();
  cpSync(join(ROOT, 'examples/spring-boot/src'), join(folder, 'src'), { recursive: true });
  return folder;
}

function stepJob(image: string, run: string, more = {}) {
  const steps = [CHECKOUT, { uses: ACTION, id: 'db', with: { databases: image, ...DATA } }, { run }];
  return { 'runs-on': 'ubuntu-latest', steps, ...more };
}

async function expectRemoved(result, count = 1) {
  const id = result.output('container-id');
  expect(new Set(id).size).toBe(count);
  expect(await docker.listContainers({ all: true, filters: { id } })).toEqual([]);
}

suite('act', ['act', 'git', 'docker-registry', 'image:postgres', 'image:job'], () => {
  let registry;
  let image;
  beforeAll(async () => {
    registry = await loopbackRegistry(docker);
    image = await registry.publish('postgres:15', { base: IMAGES.postgres });
  });
  afterAll(() => registry?.close());

  for (const [title, platform] of [
    ['in containers', IMAGES.job],
    ['self-hosted', '-self-hosted'],
  ]) {
    suite(title, [], () => {
      const act = actForSuite();
      const run = (job, options = {}) => act.run(example(), job, { platform, ...options });

      test('the pre step fetches the image while an earlier step runs', async () => {
        await image.forget();
        const job = stepJob(image.reference, REVENUE);
        job.steps[1].with['cache-images'] = false;
        job.steps.splice(1, 0, { run: 'until ls "$RUNNER_TEMP"/dbrig-prefetch-*/*.done; do sleep 0.2; done' });
        const result = await run(job, { servers: false });
        expect(result, result.log).toMatchObject({ status: 0, errors: [] });
        expect(result.log).toMatch(/The pre step fetched .*postgres:15/);
        await expectRemoved(result);
      });

      test('a step workflow passes with no artifact, and then a caller hits both caches', async () => {
        await image.forget();
        const first = await run(stepJob(image.reference, REVENUE));
        expect(first, first.log).toMatchObject({ status: 0, warnings: [], artifacts: [] });
        expect(first.log).toContain('revenue=79.80');
        expect([first.output('image-cache-hit'), first.output('state-cache-hit')]).toEqual([['false'], ['false']]);
        await expectRemoved(first);

        await image.forget();
        const second = await run({
          uses: WORKFLOW,
          with: {
            databases: image.reference,
            ...DATA,
            ...FETCHED,
            'test-command': REVENUE,
          },
        });
        expect(second, second.log).toMatchObject({ status: 0, warnings: [], artifacts: [] });
        expect(second.log).toContain('revenue=79.80');
        expect([second.output('image-cache-hit'), second.output('state-cache-hit')]).toEqual([['true'], ['true']]);
        await expectRemoved(second);
      });

      test('two legs have a database each, and only the failing one leaves its log', async () => {
        const script = `dbrig sql 'create table leg ()'\ndbrig sql 'select * from \${{ matrix.table }}'`;
        const strategy = { 'fail-fast': false, matrix: { table: ['product', 'no_such_table'] } };
        const result = await run(stepJob(image.reference, script, { strategy }));
        expect(result, result.log).toMatchObject({ status: 1, warnings: [], artifacts: [{}] });
        expect(result.log).toContain('Teapot');
        expect(result.artifacts[0].files['postgres.log']).toContain('relation "no_such_table" does not exist');
        await expectRemoved(result, 2);
      });
    });
  }
});

suite('act with a job container', ['act', 'git', 'image:redis', 'image:job'], () => {
  const act = actForSuite();

  async function run(script: string, more, options = {}) {
    const steps = [{ uses: ACTION, with: { databases: IMAGES.redis, 'cache-state': false } }, { run: script }];
    const job = { 'runs-on': 'ubuntu-latest', container: IMAGES.job, steps, ...more };
    const result = await act.run(project(), job, { platform: '-self-hosted', ...options });
    await expectRemoved(result);
    return result;
  }

  test.for([
    ['a custom network', async () => [{}, { flags: [`--network=${await newNetwork()}`] }]],
    ['the network of its services', () => [{ services: { other: { image: IMAGES.redis } } }]],
  ])('reaches the database on %s', async ([, arrange]) => {
    const result = await run(`dbrig sql 'echo reached' | tr a-z A-Z`, ...(await arrange()));
    expect(result, result.log).toMatchObject({ status: 0, warnings: [] });
    expect(result.log).toContain('REACHED');
    expect(result.output('port')).toEqual(['6379']);
  });

  test('reaches it with host networking, and prints its log where there is no artifact server', async () => {
    const result = await run(`dbrig sql 'echo reached' | tr a-z A-Z; exit 1`, {}, { servers: false });
    expect(result, result.log).toMatchObject({ status: 1, warnings: [] });
    expect(result.output('host')).toEqual(['127.0.0.1']);
    expect(result.log).toMatch(/REACHED.*There is no artifact service.*Ready to accept connections/s);
  });
});
