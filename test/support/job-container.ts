import { randomBytes } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { findEndpoint } from '../../src/runtimes/docker/endpoint.ts';
import { docker } from './engine.ts';
import { IMAGES } from './images.ts';
import { ROOT } from './needs.ts';

/** A network for one test. The test fails if a container is left on it. */
export async function newNetwork() {
  const name = `dbrig-test-${randomBytes(6).toString('hex')}`;
  await docker('network', 'create', name);
  onTestFinished(() => docker('network', 'rm', name));
  return name;
}

/** A container for one test, as a runner makes it: the engine's socket, Node, and no docker command. */
export async function jobContainer(network: string, image = IMAGES.job) {
  const mounts = [
    `${findEndpoint().options.socketPath}:/var/run/docker.sock`,
    ...['dist', 'package.json', 'node_modules'].map((path) => `${realpathSync(join(ROOT, path))}:/dbrig/${path}:ro`),
  ];
  const options = [`--network=${network}`, '--workdir=/dbrig', ...mounts.map((mount) => `--volume=${mount}`)];
  const id = await docker('run', '--detach', ...options, image, 'sleep', 'infinity');
  onTestFinished(() => docker('rm', '--force', id));

  /** Resolves to stdout, and rejects with both streams if the command fails. */
  function exec(command: string[], env = {}) {
    const variables = Object.entries(env).map(([name, value]) => `--env=${name}=${value}`);
    return docker('exec', ...variables, id, ...command).catch(({ stdout, stderr }) => {
      throw new Error(`${stdout}${stderr}`);
    });
  }

  return { id, exec };
}
