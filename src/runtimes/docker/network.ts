import type Docker from 'dockerode';
import { Failure } from '../../base/errors.ts';
import { type Binding, type DatabaseSpec, isOpen } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import type { JobContainer } from '../runtime.ts';
import { findEndpoint } from './endpoint.ts';
import { networkOwner, ownContainerId } from './own-container.ts';

const LOOPBACK = '127.0.0.1';
export const DEFAULT_BRIDGE = 'bridge';
const THIS_MACHINE = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/i;

/** The address at which this process, and the job's later steps, reach a container's ports. */
export interface Reach {
  host: string;
  ports: Record<number, number>;
}

/** How containers are connected so that the job reaches them. */
export interface Placement {
  /** The container that this process runs in, if the engine knows it. */
  neighbour?: string;
  /** The host that `reach` will give, where that is known before the start. */
  host?: string | undefined;
  /** The neighbour's network, which the container joins besides that of the start. */
  network?: string | undefined;
  publish(ports: number[], spec: DatabaseSpec): Docker.PortMap;
  reach(container: Docker.ContainerInspectInfo, ports: number[], spec: DatabaseSpec): Reach;
}

/** The ports that the spec fixes, and a free one for each other port in `wanted`. */
function bindings(
  ports: number[],
  wanted: number[],
  { port, bindings = [] }: DatabaseSpec,
  usual: string,
): Docker.PortMap {
  const [first = 0] = ports;
  const chosen = port
    ? [{ target: first, published: String(port) }, ...bindings.filter(({ target }) => target !== first)]
    : bindings;
  const free = wanted.filter((target) => !chosen.some((each: Binding) => each.target === target && !each.protocol));
  const map: Docker.PortMap = {};
  for (const { target, published = '', address = usual, protocol = 'tcp' } of [
    ...chosen,
    ...free.map((target) => ({ target })),
  ] as Binding[]) {
    const key = `${target}/${protocol}`;
    map[key] = [...(map[key] ?? []), { HostIp: address, HostPort: published }];
  }
  return map;
}

/** Ports are published on `address` of the engine's machine, which this process knows as `host`. */
function published(host: string, address: string): Placement {
  return {
    host,
    publish(ports, spec) {
      if (address === LOOPBACK || !isOpen(spec)) return bindings(ports, ports, spec, address);
      throw new Failure(`${spec.name} has a login without a password, so it cannot be published on ${host}.`, {
        hint: 'Set a password, or use an engine on this machine.',
      });
    },
    reach({ NetworkSettings }, ports) {
      const outside = (port: number): Docker.PortBinding => {
        const binding = NetworkSettings.Ports?.[`${port}/tcp`]?.[0];
        if (!binding) throw new Failure(`The Docker engine did not publish port ${port}.`);
        return binding;
      };
      const named = (ports[0] && outside(ports[0]).HostIp) || LOOPBACK;
      return {
        host: [LOOPBACK, '0.0.0.0', '::'].includes(named) ? host : named,
        ports: Object.fromEntries(ports.map((port) => [port, Number(outside(port).HostPort)])),
      };
    },
  };
}

function joined(network: string): Placement {
  return {
    network,
    publish(ports, spec) {
      if (!spec.tls || network !== DEFAULT_BRIDGE) return bindings(ports, [], spec, LOOPBACK);
      throw new Failure(
        '"tls" needs a name for the server, and the default bridge, which dbrig runs on, resolves none.',
        {
          hint: 'Start that container with --network.',
        },
      );
    },
    reach: ({ Name, NetworkSettings }, ports, { tls }) => ({
      // The default bridge resolves no names. A network without IPv4 is never that one.
      host: (!tls && NetworkSettings.Networks[network]?.IPAddress) || Name.slice(1),
      ports: Object.fromEntries(ports.map((port) => [port, port])),
    }),
  };
}

function beside({ HostConfig, NetworkSettings }: Docker.ContainerInspectInfo, preferred = ''): Placement {
  if (HostConfig.NetworkMode === 'host') return published(LOOPBACK, LOOPBACK);
  const networks = Object.keys(NetworkSettings.Networks ?? {}).filter((name) => name !== 'none');
  const network = [preferred, HostConfig.NetworkMode].find((name) => name && networks.includes(name)) ?? networks[0];
  if (network) return joined(network);
  throw new Failure('dbrig runs in a container that is on no network, so it could not reach a database.', {
    hint: 'Start that container with --network, or use the native runtime.',
  });
}

/** Outside a container this makes no request. */
export async function placementOf(docker: Docker, job: JobContainer | undefined, task: Task): Promise<Placement> {
  const id = job?.id || ownContainerId();
  const own = id && (await networkOwner(docker, id, task.signal));
  if (own) return { ...beside(own, job?.network), neighbour: own.Id };
  const { host } = findEndpoint().options;
  if (!host || THIS_MACHINE.test(host)) return published(LOOPBACK, LOOPBACK);
  task.reporter.warn(`The Docker engine is on ${host}, so whoever reaches that machine can reach the database's port.`);
  // An empty address leaves the choice to the engine's own setting.
  return published(host, '');
}
