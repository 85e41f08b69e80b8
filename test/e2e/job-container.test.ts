import { expect, onTestFinished, test } from 'vitest';
import { docker } from '../support/engine.ts';
import { IMAGES } from '../support/images.ts';
import { jobContainer, newNetwork } from '../support/job-container.ts';
import { suite } from '../support/needs.ts';
import { readPairs } from '../support/runner-log.ts';

const TRANSACTIONS = `
  const client = new (require('mongodb').MongoClient)(process.env.MONGODB_URL);
  const orders = client.db().collection('orders');
  const order = (_id, end) => client.withSession(async (session) => {
    session.startTransaction();
    await orders.insertOne({ _id }, { session });
    await session[end]();
  });
  order('kept', 'commitTransaction')
    .then(() => order('undone', 'abortTransaction'))
    .then(() => orders.distinct('_id'))
    .then((ids) => console.log(ids.join()))
    .finally(() => client.close());`;

const CLI = ['node', 'dist/cli.js'];
const PING = [...CLI, 'run', '--databases', IMAGES.redis, '--', 'dbrig', 'sql', 'echo reached'];

/** The main step, with the files and inputs that GitHub's runner gives it. */
async function useAction(job, inputs) {
  const files = Object.fromEntries(
    ['OUTPUT', 'ENV', 'STATE', 'PATH'].map((name) => [`GITHUB_${name}`, `/tmp/${name}`]),
  );
  const env = {
    ...files,
    ...Object.fromEntries(Object.entries(inputs).map(([k, v]) => [`INPUT_${k.toUpperCase()}`, v])),
  };
  await job.exec(['touch', ...Object.values(files)]);
  await job.exec(['node', 'dist/main.js'], env);
  const read = async (file) => readPairs(await job.exec(['cat', file]));
  const state = Object.entries(await read(files.GITHUB_STATE)).map(([name, value]) => [`STATE_${name}`, value]);
  const post = () => job.exec(['node', 'dist/post.js'], { ...env, ...Object.fromEntries(state) });
  onTestFinished(post);
  return { outputs: await read(files.GITHUB_OUTPUT), variables: await read(files.GITHUB_ENV), post };
}

suite('a job container', ['image:job', 'image:postgres', 'image:mongodb', 'image:redis'], () => {
  test("has the databases on the job's network, with no port on the host", async () => {
    const [other, network] = [await newNetwork(), await newNetwork()];
    const job = await jobContainer(other);
    await docker('network', 'connect', network, job.id);
    await expect(job.exec(['which', 'docker'])).rejects.toThrow();

    const { outputs, variables, post } = await useAction(job, {
      databases: `${IMAGES.postgres}, ${IMAGES.mongodb}`,
      'job-container-id': job.id,
      'job-container-network': network,
    });
    const [server] = JSON.parse(await docker('inspect', outputs['container-id']));
    expect(Object.keys(server.NetworkSettings.Networks).sort()).toEqual([network, outputs.network].sort());
    expect(await job.exec(['getent', 'hosts', 'postgres'])).toContain(outputs.host);
    expect(await docker('port', server.Id)).toBe('');
    expect(outputs.port).toBe('5432');
    expect(await job.exec([...CLI, 'sql', 'select 6 * 7'], variables)).toContain('42');
    expect(await job.exec(['node', '-e', TRANSACTIONS], variables)).toBe('kept');

    await post();
    expect(await docker('ps', '--all', '--quiet', '--no-trunc', `--filter=network=${network}`)).toBe(job.id);
  });

  test.for([
    ['the default bridge', async () => 'bridge'],
    ["the host's network", async () => 'host'],
    ['a network of its own', newNetwork],
    ["another container's network", async () => `container:${(await jobContainer(await newNetwork())).id}`],
  ])('runs the command line on %s', async ([, network]) => {
    const job = await jobContainer(await network());
    expect(await job.exec(PING)).toContain('reached');
  });

  test('is told at once that it has no network', async () => {
    const job = await jobContainer('none');
    await expect(job.exec(PING)).rejects.toThrow('dbrig runs in a container that is on no network');
  });
});
