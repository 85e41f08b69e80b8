import type Docker from 'dockerode';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { ImageFacts } from '../../engines/container.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Runtime } from '../runtime.ts';
import { dockerClient } from './client.ts';
import { conditionOf, logOf, removeContainer, tenantsOf, withContainer } from './containers.ts';
import { ensureImage, keepImage } from './image.ts';
import { inspectImage } from './image-cache.ts';
import { placementOf } from './network.ts';
import { networkOwner, ownContainerId } from './own-container.ts';
import { networksOf, openNetwork, removeNetwork } from './shared-network.ts';
import { startServer } from './start.ts';
import { readStash } from './stash.ts';
import { removeStorage } from './storage.ts';

/** The image as the spec changes it. As with Docker, another entrypoint gets none of the image's arguments. */
function factsOf({ Config }: Docker.ImageInspectInfo, { entrypoint, service }: DatabaseSpec): ImageFacts {
  const { Test, Interval = 0, Timeout = 0 } = Config.Healthcheck ?? {};
  const own = service?.healthcheck;
  return {
    entrypoint: entrypoint ?? [Config.Entrypoint ?? []].flat(),
    command: entrypoint ? [] : (Config.Cmd ?? []),
    env: Object.fromEntries((Config.Env ?? []).map((pair) => pair.split(/=(.*)/s))),
    user: service?.config.User ?? Config.User ?? '',
    volumes: Object.keys(Config.Volumes ?? {}),
    healthcheck: {
      test: own?.test ?? Test,
      interval: own?.interval ?? (Math.ceil(Interval / 1e6) || undefined),
      timeout: own?.timeout ?? (Math.ceil(Timeout / 1e6) || undefined),
    },
  };
}

export const dockerRuntime: Runtime = {
  name: 'docker',

  async obtain(spec, surroundings, task) {
    const docker = dockerClient();
    const { build, platform } = spec;
    const needs = { ...surroundings, platform, credentials: spec.credentials };
    const [{ inspection, cacheHit, uncached, recipe }, placement] = await Promise.all([
      build
        ? import('./build.ts').then(({ ensureBuilt }) => ensureBuilt(docker, build, needs, task))
        : ensureImage(docker, spec.image, needs, task).then((found) => ({ ...found, recipe: undefined })),
      placementOf(docker, surroundings.job, task),
    ]);
    // The containerd store gives one platform of an image an id that no container can be made from.
    const image = {
      id: (platform && !build && (await inspectImage(docker, spec.image))?.Id) || inspection.Id,
      facts: factsOf(inspection, spec),
    };
    const plan = engineNamed(spec.engine).container(
      { spec, password: '', bootPassword: '', restored: false },
      image.facts,
    );
    return {
      identity: `${recipe ?? inspection.Id} ${inspection.Os}/${inspection.Architecture}`,
      cacheHit,
      uncached,
      restartable: plan.restart !== undefined && plan.dataDirectory !== undefined,
      start: (launch, startTask) => startServer(docker, image, placement, launch, startTask),
    };
  },

  prefetch: async ({ image, platform }, surroundings, task) =>
    (await import('./prefetch.ts')).prefetchImage(dockerClient(), image, { ...surroundings, platform }, task),
  tenants: async () => (await Promise.all([tenantsOf(dockerClient()), networksOf(dockerClient())])).flat(),
  async openNetwork(name, owner, job, { signal }) {
    const id = job?.id || ownContainerId();
    const neighbour = id ? await networkOwner(dockerClient(), id, signal) : undefined;
    await openNetwork(dockerClient(), name, owner, neighbour?.Id);
  },
  removeNetwork: (name) => removeNetwork(dockerClient(), name),
  async keep(uncached, store, task) {
    for (const image of [uncached].flat()) await keepImage(dockerClient(), image, store, task);
  },
  condition: (id) => withContainer(dockerClient(), id, 'inspect the container', conditionOf),
  logMark: () => Date.now() / 1000,
  log: (id, mark) =>
    withContainer(dockerClient(), id, "read the container's log", (container) =>
      logOf(dockerClient(), container, mark),
    ),
  stashed: (id, stash, signal) =>
    withContainer(dockerClient(), id, 'read the copied data', (container) => readStash(container, stash, signal)),
  execute: async (...args) => (await import('./execute.ts')).execute(...args),
  async remove(id) {
    await withContainer(dockerClient(), id, 'remove the container', removeContainer);
    await removeStorage(dockerClient(), id);
  },
};
