import type Docker from 'dockerode';
import type { Tenant } from '../runtime.ts';
import { engineFailure, statusOf } from './client.ts';
import { isStranded, NEIGHBOUR_LABEL, OWNER_LABEL, patience } from './containers.ts';

export async function openNetwork(docker: Docker, Name: string, owner: string, neighbour = ''): Promise<void> {
  const Labels = { [OWNER_LABEL]: owner, [NEIGHBOUR_LABEL]: neighbour };
  await docker.createNetwork({ Name, Labels, ...patience() }).catch((error) => {
    throw engineFailure('create a network', error);
  });
}

export async function removeNetwork(docker: Docker, name: string): Promise<void> {
  const network = docker.getNetwork(name);
  try {
    const { Containers = {} } = await network.inspect();
    // One that ends meanwhile is detached by that.
    await Promise.allSettled(
      Object.keys(Containers).map((Container) => network.disconnect({ Container, Force: true })),
    );
    await network.remove(patience());
  } catch (error) {
    if (statusOf(error) !== 404) throw engineFailure('remove the network', error);
  }
}

export async function networksOf(docker: Docker): Promise<Tenant[]> {
  const found = await docker.listNetworks({ filters: { label: [OWNER_LABEL] }, ...patience() });
  return Promise.all(
    found.map(async ({ Name, Labels = {} }) => ({
      id: Name,
      owner: Labels[OWNER_LABEL] ?? '',
      isNetwork: true,
      running: false,
      stranded: await isStranded(docker, Labels),
    })),
  );
}
