import type Docker from 'dockerode';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { ContainerPlan, ImageFacts } from '../../engines/container.ts';
import type { Launch } from '../runtime.ts';
import { NAME_LABEL, NEIGHBOUR_LABEL, OWNER_LABEL, SERVER_LABEL } from './containers.ts';
import { DEFAULT_BRIDGE, type Placement } from './network.ts';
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

export function containerName({ spec, id }: Launch): string {
  return spec.service?.containerName ?? `dbrig-${spec.name}-${id}`;
}

export const aliasesOf = ({ name, service }: DatabaseSpec): string[] => [
  ...new Set([name, ...(service?.aliases ?? [])]),
];

/** Anonymous volumes, which go with the container. A bind mount would hide what the image has in its folder. */
function volumesOf({ service }: DatabaseSpec): Docker.MountSettings[] {
  const volume = (NoCopy: boolean) => (Target: string) =>
    ({ Type: 'volume', Source: '', Target, VolumeOptions: { NoCopy } }) as Docker.MountSettings;
  return service ? [...service.emptied.map(volume(true)), ...service.volumes.map(volume(false))] : [];
}

export function containerOptions(
  plan: ContainerPlan,
  image: Image,
  placement: Placement,
  launch: Launch,
  mounts: Docker.MountSettings[],
): Docker.ContainerCreateOptions {
  const { spec, id } = launch;
  const { service, entrypoint } = spec;
  const network = placement.network ?? launch.network;
  const PortBindings = placement.publish(plan.ports, spec);
  const exposed = [...plan.ports.map((port) => `${port}/tcp`), ...Object.keys(PortBindings)];
  return {
    ...service?.config,
    Image: image.id,
    Entrypoint: supervisor(plan, image.facts, launch) ?? (entrypoint?.length === 0 ? [''] : entrypoint),
    Cmd: plan.command.length > 0 ? plan.command : undefined,
    Env: Object.entries({ ...plan.env, ...(plan.userEnv ?? spec.env) }).map(([name, value]) => `${name}=${value}`),
    Labels: {
      ...service?.config.Labels,
      ...(service?.containerName && { [NAME_LABEL]: service.containerName }),
      [SERVER_LABEL]: id,
      [OWNER_LABEL]: launch.owner,
      [NEIGHBOUR_LABEL]: placement.neighbour ?? '',
    },
    ExposedPorts: Object.fromEntries(exposed.map((port) => [port, {}])),
    ...(network &&
      network !== DEFAULT_BRIDGE && {
        NetworkingConfig: { EndpointsConfig: { [network]: { Aliases: aliasesOf(spec) } } },
      }),
    HostConfig: {
      NetworkMode: network,
      PortBindings,
      Mounts: [...mounts, ...volumesOf(spec)],
      Tmpfs: otherFoldersInMemory(plan, launch),
      ShmSize: SHARED_MEMORY,
      // The engine's default driver may be one that cannot be read back.
      LogConfig: { Type: 'json-file', Config: { 'max-size': '32m', 'max-file': '2' } },
      ...service?.hostConfig,
    },
  };
}
