import type Docker from 'dockerode';
import type { ContainerPlan, ImageFacts } from '../../engines/container.ts';
import type { Launch } from '../runtime.ts';
import { NEIGHBOUR_LABEL, OWNER_LABEL, SERVER_LABEL } from './containers.ts';
import type { Placement } from './network.ts';
import { supervisor } from './supervisor.ts';

export interface Image {
  id: string;
  facts: ImageFacts;
}

// The usual 64 MB is too little for PostgreSQL's parallel queries. Only what is used takes memory.
const SHARED_MEMORY = 2 ** 30;

/** `storage` alone decides where the data directory is. */
function otherFoldersInMemory({ dataDirectory }: ContainerPlan, { spec }: Launch): Record<string, string> {
  const overlaps = (path: string): boolean =>
    `${path}/`.startsWith(`${dataDirectory}/`) || `${dataDirectory}/`.startsWith(`${path}/`);
  return Object.fromEntries(Object.entries(spec.tmpfs ?? {}).filter(([path]) => !overlaps(path)));
}

export function containerOptions(
  plan: ContainerPlan,
  image: Image,
  placement: Placement,
  launch: Launch,
  mounts: Docker.MountSettings[],
): Docker.ContainerCreateOptions {
  const { spec, id } = launch;
  return {
    Image: image.id,
    Entrypoint: supervisor(plan, image.facts, launch),
    Cmd: plan.command.length > 0 ? plan.command : undefined,
    Env: Object.entries({ ...plan.env, ...(plan.userEnv ?? spec.env) }).map(([name, value]) => `${name}=${value}`),
    Labels: { [SERVER_LABEL]: id, [OWNER_LABEL]: launch.owner, [NEIGHBOUR_LABEL]: placement.neighbour ?? '' },
    ExposedPorts: Object.fromEntries(plan.ports.map((port) => [`${port}/tcp`, {}])),
    HostConfig: {
      ...placement.connect(plan.ports, spec.port),
      Mounts: mounts,
      Tmpfs: otherFoldersInMemory(plan, launch),
      ShmSize: SHARED_MEMORY,
      // The engine's default driver may be one that cannot be read back.
      LogConfig: { Type: 'json-file', Config: { 'max-size': '32m', 'max-file': '2' } },
    },
  };
}
