import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import Docker from 'dockerode';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { localStore } from '../../../src/rig/cache/local-store.ts';
import { ensureImage, keepImage } from '../../../src/runtimes/docker/image.ts';
import { inspectImage } from '../../../src/runtimes/docker/image-cache.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { LOGIN, loopbackRegistry } from '../../support/registry.ts';
import { quietTask } from '../../support/servers.ts';

const MANIFESTS = { only: /manifests/ };

suite('images', ['docker', 'docker-registry'], () => {
  const registries = [];
  let docker;
  beforeAll(async () => {
    docker = new Docker();
    const logins = project({});
    vi.stubEnv('DOCKER_CONFIG', logins);
  });
  afterAll(async () => {
    vi.unstubAllEnvs();
    for (const registry of registries) await registry.close();
  });

  /** A registry that has one image, and a cache that has nothing. */
  async function scene({ login = false, content = undefined } = {}) {
    const registry = await loopbackRegistry(docker, { login });
    registries.push(registry);
    const image = await registry.publish('team/db:1', { content });
    const store = localStore(project({}));
    const saves = vi.spyOn(store, 'save');

    /** One job: it obtains the image, saves it if it should, and leaves an engine without it. */
    async function job(reference: string, settings = {}, task = quietTask()) {
      const needs = { store, settings: { cacheImages: true, timeout: 60_000, ...settings } };
      registry.requests.length = 0;
      const { inspection, cacheHit, uncached } = await ensureImage(docker, reference, needs, task);
      if (uncached) await keepImage(docker, uncached, store, task);
      await docker.getImage(inspection.Id).remove({ force: true });
      const { lines, warnings } = task;
      return { id: inspection.Id, tags: inspection.RepoTags, cacheHit, lines, warnings };
    }
    return { registry, image, store, saves, job };
  }

  test.concurrent('the second job loads the image from the cache and fetches no layer', async ({ expect }) => {
    const { registry, image, saves, job } = await scene();
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: false, warnings: [] });
    const pulled = registry.requests.filter((line) => line.includes('/blobs/'));
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: true, warnings: [] });
    // The engine reads the image's configuration, one blob, to answer for the tag.
    expect(registry.requests.filter((line) => line.includes('/blobs/')).length).toBeLessThan(pulled.length);
    expect(saves).toHaveBeenCalledTimes(1);
  });

  test.concurrent('an image in the engine is used without asking anyone', async ({ expect }) => {
    const { registry, image, store, job } = await scene();
    const needs = { store, settings: { cacheImages: true, timeout: 60_000 } };
    const both = await Promise.all([1, 2].map(() => ensureImage(docker, image.reference, needs, quietTask())));
    expect(both.filter(({ uncached }) => uncached)).toHaveLength(1);
    const newest = vi.spyOn(store, 'newest');
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: false });
    expect(registry.requests).toEqual([]);
    expect(newest).not.toHaveBeenCalled();
  });

  test.concurrent('a moved tag is pulled, and replaces the entry', async ({ expect }) => {
    const { registry, image, job } = await scene();
    await job(image.reference);
    const moved = await registry.publish('team/db:1');
    expect(await job(image.reference)).toMatchObject({ id: moved.id, cacheHit: false, warnings: [] });
    expect(await job(image.reference)).toMatchObject({ id: moved.id, cacheHit: true });
  });

  test.concurrent('a pinned image hits without the registry', async ({ expect }) => {
    const { registry, image, job } = await scene();
    const reference = image.pinned.replace('@', ':any@');
    expect(await job(reference)).toMatchObject({ id: image.id, cacheHit: false });
    expect(await job(reference)).toMatchObject({ id: image.id, cacheHit: true, warnings: [] });
    expect(registry.requests).toEqual([]);
  });

  test.concurrent.for([429, 500, 'silent', 'stopped'])(
    'the cache stands in when the registry is %s',
    async (fault, { expect }) => {
      const { registry, image, job } = await scene();
      await job(image.reference);
      if (fault === 'stopped') registry.stop();
      else registry.fail(fault, MANIFESTS);
      const second = await job(image.reference, fault === 'silent' ? { timeout: 1000 } : {});
      expect(second).toMatchObject({ id: image.id, cacheHit: true, tags: [] });
      expect(second.warnings).toEqual([expect.stringContaining(`the cached ${image.reference} is used`)]);
    },
  );

  test.concurrent.for([404, 403])(
    'the cache does not stand in when the registry answers %s',
    async (status, { expect }) => {
      const { registry, image, job } = await scene();
      await job(image.reference);
      registry.fail(status, MANIFESTS);
      await expect(job(image.reference)).rejects.toThrow(`Could not pull ${image.reference}`);
    },
  );

  test.concurrent('fallback pulls first, saves once, and uses the cache in an outage', async ({ expect }) => {
    const { registry, image, saves, job } = await scene();
    const fallback = () => job(image.reference, { cacheImages: 'fallback' });
    await fallback();
    expect(await fallback()).toMatchObject({ cacheHit: false });
    expect(saves).toHaveBeenCalledTimes(1);
    registry.stop();
    expect(await fallback()).toMatchObject({ id: image.id, cacheHit: true, warnings: [expect.any(String)] });
  });

  test.concurrent('false neither saves nor loads', async ({ expect }) => {
    const { image, saves, job } = await scene();
    await job(image.reference, { cacheImages: false });
    expect(saves).not.toHaveBeenCalled();
    await job(image.reference);
    expect(await job(image.reference, { cacheImages: false })).toMatchObject({ cacheHit: false });
  });

  test.concurrent.for([
    ['cut short', (bytes: Buffer) => bytes.subarray(0, bytes.length / 2)],
    ['not an archive', () => 'rubbish'],
    // The layer is most of the archive, whether or not the store keeps it compressed.
    ['changed in one byte', (bytes: Buffer) => bytes.with(bytes.length >> 1, ~bytes[bytes.length >> 1])],
  ])('an entry that is %s is a warning and a pull, and is replaced', async ([, damage], { expect }) => {
    const content = Buffer.from(randomBytes(100_000).toString('hex'));
    const { image, store, saves, job } = await scene({ content });
    await job(image.reference);
    const { file } = await store.restore(saves.mock.calls[0][0], '', quietTask());
    writeFileSync(file, damage(readFileSync(file)));
    const warnings = [expect.stringContaining('The cached image is damaged')];
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: false, warnings });
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: true, warnings: [] });
  });

  test.concurrent('a pull is tried again after a passing failure', async ({ expect }) => {
    const { registry, image, job } = await scene();
    registry.fail(500, MANIFESTS);
    const task = quietTask();
    const pull = job(image.reference, {}, task);
    await vi.waitUntil(() => task.lines.join().includes('Trying again in 1.0 s'), { timeout: 120_000 });
    registry.recover();
    expect(await pull).toMatchObject({ id: image.id, warnings: [] });
  });

  test.concurrent.for([
    [429, /toomanyrequests|429/, /limits pulls/],
    [500, /500/, /can reach 127\.0\.0\.1/],
  ])('a registry that keeps answering %s is given up after four tries', async ([status, message, hint], { expect }) => {
    const { registry, image, job } = await scene();
    registry.fail(status, MANIFESTS);
    const task = quietTask();
    const failure = await job(image.reference, {}, task).catch((error) => error);
    expect(failure).toMatchObject({ message: expect.stringMatching(message), hint: expect.stringMatching(hint) });
    expect(task.lines.join().match(/Trying again in [\d.]+ s/g)).toHaveLength(3);
  });

  test.concurrent('a pull that stalls in a layer ends after the timeout', async ({ expect }) => {
    const { registry, image, job } = await scene();
    registry.fail('silent', { only: /blobs/ });
    await expect(job(image.reference, { timeout: 1500 })).rejects.toThrow('no progress for 1.5 s');
    expect(await inspectImage(docker, image.reference)).toBeUndefined();
  });

  test.concurrent('a missing tag fails at the first try', async ({ expect }) => {
    const { registry, job } = await scene();
    const task = quietTask();
    const failure = await job(`${registry.host}/team/db:2`, {}, task).catch((error) => error);
    expect(failure).toMatchObject({
      message: expect.stringMatching(/db:2.*not found/),
      hint: 'Check the name and the tag.',
    });
    expect(task.lines.join()).not.toContain('Trying again');
  });

  test('a private image needs the login, even when it is cached', async () => {
    const { registry, image, job } = await scene({ login: true });
    const refused = { hint: expect.stringContaining('docker login') };
    await expect(job(image.reference)).rejects.toMatchObject(refused);
    const auth = btoa(`${LOGIN.username}:${LOGIN.password}`);
    vi.stubEnv('DOCKER_CONFIG', project({ 'config.json': JSON.stringify({ auths: { [registry.host]: { auth } } }) }));
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: false });
    expect(await job(image.reference)).toMatchObject({ id: image.id, cacheHit: true, warnings: [] });
    vi.stubEnv('DOCKER_CONFIG', project({}));
    await expect(job(image.reference)).rejects.toMatchObject(refused);
  });
});
