import type Docker from 'dockerode';
import type { ImageFacts } from '../../engines/container.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Runtime } from '../runtime.ts';
import { dockerClient } from './client.ts';
import { conditionOf, logOf, removeContainer, tenantsOf, withContainer } from './containers.ts';
import { ensureImage, keepImage } from './image.ts';
import { inspectImage } from './image-cache.ts';
import { placementOf } from './network.ts';
import { startServer } from './start.ts';
import { readStash } from './stash.ts';
import { removeStorage } from './storage.ts';

function factsOf({ Config }: Docker.ImageInspectInfo): ImageFacts {
  return {
    entrypoint: [Config.Entrypoint ?? []].flat(),
    command: Config.Cmd ?? [],
    env: Object.fromEntries((Config.Env ?? []).map((pair) => pair.split(/=(.*)/s))),
    user: Config.User ?? '',
    volumes: Object.keys(Config.Volumes ?? {}),
  };
}

export const dockerRuntime: Runtime = {
  name: 'docker',

  async obtain(spec, surroundings, task) {
    const docker = dockerClient();
    const { build, platform } = spec;
    const needs = { ...surroundings, platform };
    const [{ inspection, cacheHit, uncached, recipe }, placement] = await Promise.all([
      build
        ? import('./build.ts').then(({ ensureBuilt }) => ensureBuilt(docker, build, needs, task))
        : ensureImage(docker, spec.image, needs, task).then((found) => ({ ...found, recipe: undefined })),
      placementOf(docker, surroundings.job, task),
    ]);
    // The containerd store gives one platform of an image an id that no container can be made from.
    const image = {
      id: (platform && !build && (await inspectImage(docker, spec.image))?.Id) || inspection.Id,
      facts: factsOf(inspection),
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

  tenants: () => tenantsOf(dockerClient()),
  async keep(uncached, store, task) {
    for (const image of [uncached].flat()) await keepImage(dockerClient(), image, store, task);
  },
  condition: (id) => withContainer(dockerClient(), id, 'inspect the container', conditionOf),
  log: (id) => withContainer(dockerClient(), id, "read the container's log", logOf),
  stashed: (id, stash, signal) =>
    withContainer(dockerClient(), id, 'read the copied data', (container) => readStash(container, stash, signal)),
  execute: async (...args) => (await import('./execute.ts')).execute(...args),
  async remove(id) {
    await withContainer(dockerClient(), id, 'remove the container', removeContainer);
    await removeStorage(dockerClient(), id);
  },
};
