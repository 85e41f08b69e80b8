import type Docker from 'dockerode';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { JobContainer } from '../runtime.ts';
import { findEndpoint } from './endpoint.ts';
import { networkOwner, ownContainerId } from './own-container.ts';

const LOOPBACK = '127.0.0.1';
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
  /** `fixed` is the port that the user chose for the first of `ports`. */
  connect(ports: number[], fixed: number | undefined): Docker.HostConfig;
  reach(container: Docker.ContainerInspectInfo, ports: number[]): Reach;
}

function bindings(ports: number[], fixed: number | undefined, address: string): Docker.PortMap {
  return Object.fromEntries(
    ports.map((port, index) => [`${port}/tcp`, [{ HostIp: address, HostPort: String((index === 0 && fixed) || '') }]]),
  );
}

/** Ports are published on `address` of the engine's machine, which this process knows as `host`. */
function published(host: string, address: string): Placement {
  return {
    connect: (ports, fixed) => ({ PortBindings: bindings(ports, fixed, address) }),
    reach({ NetworkSettings }, ports) {
      const outside = (port: number): number => {
        const binding = NetworkSettings.Ports?.[`${port}/tcp`]?.[0];
        if (!binding) throw new Failure(`The Docker engine did not publish port ${port}.`);
        return Number(binding.HostPort);
      };
      return { host, ports: Object.fromEntries(ports.map((port) => [port, outside(port)])) };
    },
  };
}

function joined(network: string): Placement {
  return {
    connect: (ports, fixed) => ({
      NetworkMode: network,
      PortBindings: bindings(fixed ? ports.slice(0, 1) : [], fixed, LOOPBACK),
    }),
    reach: ({ Name, NetworkSettings }, ports) => ({
      // The default bridge resolves no names. A network without IPv4 is never that one.
      host: NetworkSettings.Networks[network]?.IPAddress || Name.slice(1),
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
