import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { loadConfig } from '../../../src/config/load.ts';
import { localStore } from '../../../src/rig/cache/local-store.ts';
import { ensureBuilt } from '../../../src/runtimes/docker/build.ts';
import { dockerClient } from '../../../src/runtimes/docker/client.ts';
import { dockerRuntime } from '../../../src/runtimes/docker/index.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { loopbackRegistry } from '../../support/registry.ts';
import { quietTask, rows, startRig } from '../../support/servers.ts';

const imageOf = async (containerId) => (await dockerClient().getContainer(containerId).inspect()).Image;
const forget = (id) => dockerClient().getImage(id).remove();

/** One job on a machine that has nothing but the cache: a checkout of its own, and no built image afterwards. */
async function job(keys, files, cache, look = shell('')) {
  const directory = project(files);
  for (const name of Object.keys(files).filter((name) => name.endsWith('.sh'))) chmodSync(join(directory, name), 0o755);
  const started = await startRig({ databases: JSON.stringify({ main: keys }), timeout: '280' }, { directory, cache });
  const [{ address, stateCacheHit }] = started.rig.members;
  const image = await imageOf(address.containerId);
  try {
    return { image, stateCacheHit, warnings: started.warnings, seen: await look(started.databases[0]) };
  } finally {
    await started.stop();
    if (keys.build) await forget(image);
  }
}

const shell = (script) => async (database) =>
  (await database.execute(['sh', '-c', script], { signal: new AbortController().signal })).stdout;

suite('build', ['image:postgres'], () => {
  const entrypoint = `#!/bin/sh\necho ran >>/tmp/entered; exec /usr/local/bin/original.sh "$@"\n`;

  test('an image that only copies is warm when rebuilt elsewhere, and its entrypoint still runs', async () => {
    const cache = project();
    const files = {
      'db/Dockerfile': [
        `FROM ${IMAGES.postgres} AS base`,
        'FROM base',
        'COPY . /context/',
        'COPY --from=base /usr/local/bin/docker-entrypoint.sh /usr/local/bin/original.sh',
        'COPY own.sh /usr/local/bin/docker-entrypoint.sh',
      ].join('\n'),
      'db/.dockerignore': 'secret\nDockerfile\n.dockerignore',
      'db/secret': '',
      'db/unique': randomUUID(),
      'db/own.sh': entrypoint,
    };
    const look = shell('ls -A /context; head -1 /tmp/entered');
    const cold = await job({ build: 'db' }, files, cache, look);
    const warm = await job({ build: 'db' }, files, cache, look);
    expect(cold).toMatchObject({ stateCacheHit: false, seen: 'own.sh\nunique\nran\n' });
    expect(warm).toMatchObject({ stateCacheHit: true, seen: cold.seen, warnings: [] });
    expect(warm.image).not.toBe(cold.image);
  });

  test('an entrypoint that `files` replaces runs on a warm start too', async () => {
    const cache = project();
    const keys = { image: IMAGES.postgres, files: { '/usr/local/bin/': 'bin' } };
    const original = execFileSync('docker', [
      'run',
      '--rm',
      '--network=none',
      IMAGES.postgres,
      'cat',
      '/usr/local/bin/docker-entrypoint.sh',
    ]);
    const files = { 'bin/docker-entrypoint.sh': entrypoint, 'bin/original.sh': original };
    await job(keys, files, cache);
    expect(await job(keys, files, cache, shell('head -1 /tmp/entered'))).toMatchObject({
      stateCacheHit: true,
      seen: 'ran\n',
    });
  });

  test('an image that runs commands is known by its id, and comes back from the image cache', async () => {
    const folder = project({ Dockerfile: `FROM ${IMAGES.postgres}\nARG WORD\nRUN echo $WORD >/word` });
    const { specs, settings } = await loadConfig({ databases: `a: {build: {args: {WORD: ${randomUUID()}}}}` }, folder);
    const needs = { settings, store: localStore(project()) };
    const first = await dockerRuntime.obtain(specs[0], needs, quietTask());
    const [id] = first.identity.split(' ');
    expect((await dockerRuntime.obtain(specs[0], needs, quietTask())).identity).toBe(first.identity);
    await dockerRuntime.keep(first.uncached, needs.store, quietTask());
    await forget(id);
    const second = await dockerRuntime.obtain(specs[0], needs, quietTask());
    onTestFinished(() => forget(id));
    expect([first.cacheHit, second.cacheHit, second.identity]).toEqual([false, true, first.identity]);
  });

  test.each([
    ['RUN echo sorry; exit 3', /Dockerfile:3: The build failed: .*code: 3/],
    ['COPY missing /', /Dockerfile:3: The build failed: .*missing/],
    ['COPPY a /', /Dockerfile:3: The build failed: .*COPPY/],
    ['RUN --mount=type=cache,target=/a true', /Dockerfile:3: .*without BuildKit/s],
  ])('names the line of %s', async (line, message) => {
    const files = { Dockerfile: `FROM ${IMAGES.postgres}\n\n${line}\n` };
    expect(await job({ build: '.' }, files, project()).catch(describeError)).toMatch(message);
  });

  test('a file in the data directory is refused', async () => {
    const keys = { image: IMAGES.postgres, files: { '/var/lib/postgresql/data/a': 'a' } };
    expect(await job(keys, { a: '' }, project()).catch(describeError)).toContain("server's data directory");
  });
});

suite('a base image', ['docker', 'docker-registry'], () => {
  test('comes from the cache while its registry is down', async () => {
    const docker = dockerClient();
    const registry = await loopbackRegistry(docker);
    onTestFinished(registry.close);
    const base = await registry.publish('base:1');
    const folder = project({ Dockerfile: `FROM ${base.pinned}\nCOPY . /\n` });
    symlinkSync('nowhere', join(folder, 'link'));
    const { specs, settings } = await loadConfig({ databases: 'a: {build: ., engine: generic, ports: 1}' }, folder);
    const needs = { settings, store: localStore(project()) };

    const first = await ensureBuilt(docker, specs[0].build, needs, quietTask());
    await dockerRuntime.keep(first.uncached, needs.store, quietTask());
    await forget(first.inspection.Id);
    await base.forget();
    registry.stop();
    const second = await ensureBuilt(docker, specs[0].build, needs, quietTask());
    await forget(second.inspection.Id);
    expect(second).toMatchObject({ cacheHit: true, recipe: first.recipe });
  });
});

suite('files', ['image:mariadb'], () => {
  test("a my.cnf from Windows wins over dbrig's defaults, cold and warm", async () => {
    const cache = project();
    const keys = { image: IMAGES.mariadb, files: { '/etc/mysql/conf.d/': 'my.cnf' } };
    const lines = [
      '\ufeff[mysqld]',
      'max_connections=77',
      'character_set_server=latin1',
      'collation_server=latin1_bin',
    ];
    const files = { 'my.cnf': [...lines, 'port=3307', 'skip-networking'].join('\r\n') };
    const look = (database) => rows(database, 'SELECT @@max_connections, @@character_set_server');
    expect(await job(keys, files, cache, look)).toMatchObject({ stateCacheHit: false, seen: [['77', 'latin1']] });
    expect(await job(keys, files, cache, look)).toMatchObject({ stateCacheHit: true, seen: [['77', 'latin1']] });
  });
});
