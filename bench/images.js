// The action's main step with an image from the cache against a pull, and what the Actions cache adds to a warm start.
// The registry and the cache service are on loopback, so the figures hold no network time.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import Docker from 'dockerode';
import { build } from 'esbuild';
import { compare, execute, imageOf, megabytes, newFolder, printTable, ROOT, ratio, rig, time } from './measure.js';

/** The tests' runner and services are TypeScript, which Node 20 cannot import. */
async function testSupport() {
  const folder = join(ROOT, 'test', 'support');
  const outfile = join(newFolder(), 'support.mjs');
  const contents = ['runner', 'registry', 'actions-services'].map((name) => `export * from './${name}.ts';`).join('');
  const inPlace = ({ path }) => ({ path: import.meta.resolve(path), external: true });
  await build({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    define: { 'import.meta.dirname': JSON.stringify(folder) },
    plugins: [{ name: 'packages', setup: (bundler) => bundler.onResolve({ filter: /^[@a-z]/ }, inPlace) }],
  });
  return import(pathToFileURL(outfile));
}

/** A copy that shares no layer with any image in the engine, so that a pull or a load must bring all of it. */
async function flattened(docker, name) {
  const { Config } = await docker.getImage(name).inspect();
  const changes = [
    ...Config.Env.map((pair) => `ENV ${pair.replace(/=(.*)/s, (_, value) => `=${JSON.stringify(value)}`)}`),
    `VOLUME ${JSON.stringify(Object.keys(Config.Volumes))}`,
    `ENTRYPOINT ${JSON.stringify(Config.Entrypoint)}`,
    `CMD ${JSON.stringify(Config.Cmd)}`,
  ].flatMap((change) => ['--change', change]);
  const container = await docker.createContainer({ Image: name });
  try {
    const script = 'docker export "$0" | docker import "$@" -';
    return (await execute('sh', ['-c', script, container.id, ...changes])).stdout.trim();
  } finally {
    await container.remove({ v: true });
  }
}

const { actionsServices, loopbackRegistry, runner } = await testSupport();
const docker = new Docker();
const [services, registry, machine] = [await actionsServices(), await loopbackRegistry(docker), runner()];
const files = { 'schema.sql': 'create table people (id int primary key);' };

try {
  const base = await flattened(docker, imageOf('postgres:15'));
  const image = await registry.publish('postgres:15', { base }).finally(() => docker.getImage(base).remove());
  const inputs = { databases: image.reference, migrations: 'schema.sql', timeout: '600' };

  /** `hits` is what must come from the cache: the image, then the state. */
  async function job(cacheImages, hits) {
    const step = await machine.job({ files, env: services.env }).use({ ...inputs, 'cache-images': cacheImages });
    const post = await step.post();
    const found = `${step.outputs['image-cache-hit']} ${step.outputs['state-cache-hit']}`;
    if (found !== hits) throw new Error(`The cache hits are "${found}", not "${hits}":\n${step.log}`);
    return { main: step.milliseconds, post: post.milliseconds };
  }
  const withoutImage = (cacheImages, hits) => async () => {
    await image.forget();
    return (await job(cacheImages, hits)).main;
  };

  /** A main step 15 s after the pre step. */
  const afterPre = (more) => async () => {
    await image.forget();
    const pre = await machine.job({ files, env: services.env }).pre({ ...inputs, 'cache-images': 'false', ...more });
    await sleep(15_000);
    const step = await pre.main();
    await step.post();
    return step.milliseconds;
  };
  async function cold() {
    await image.forget();
    const step = await machine.job({ files }).use(inputs);
    await step.post();
    return step.milliseconds;
  }

  const first = await job('true', 'false false');
  const dbrig = rig({ cwd: newFolder(files) });
  async function command() {
    const { milliseconds } = await dbrig('up', '--databases', image.reference, '--migrations', 'schema.sql');
    await dbrig('down');
    return milliseconds;
  }
  await command();

  await afterPre({})();
  const uncached = await compare({ without: cold, after: afterPre({ 'cache-state': 'false' }) });
  const medians = await compare({
    'Pulled from the registry': withoutImage('false', 'false true'),
    'Loaded from the cache': withoutImage('true', 'true true'),
    'Pulled by the pre step, 15 s earlier': afterPre({}),
    'Already in the engine': async () => (await job('true', 'false true')).main,
    'Already in the engine, `dbrig up` with its local cache': command,
  });
  const { Size } = await docker.getImage(image.id).inspect();
  const entry = services.entries().find(({ key }) => key.startsWith('dbrig_image'));
  printTable(
    `The main step of a warm start, with a PostgreSQL image of ${megabytes(Size)} in one layer`,
    ['Image', 'Time', 'Against a pull'],
    Object.entries(medians).map(([name, ms]) => [name, time(ms), ratio(ms, medians['Pulled from the registry'])]),
  );
  console.log(
    `\nWith no state to hit, the pre step brings ${time(uncached.without)} to ${ratio(uncached.after, uncached.without)}.`,
  );
  console.log(`\nThe first job's post step took ${time(first.post)} and saved ${megabytes(entry.content.length)}.`);
} finally {
  await machine.close();
  await registry.close();
  services.close();
}
