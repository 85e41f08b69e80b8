import type Docker from 'dockerode';
import { Failure } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { JobContainer } from '../runtime.ts';

const LOOPBACK = '127.0.0.1';

/** The address at which this process, and the job's later steps, reach a container's ports. */
export interface Reach {
  host: string;
  ports: Record<number, number>;
}

/** How containers are connected so that the job reaches them. */
export interface Placement {
  /** `fixed` is the port that the user chose for the first of `ports`. */
  connect(ports: number[], fixed: number | undefined): Docker.HostConfig;
  reach(container: Docker.ContainerInspectInfo, ports: number[]): Reach;
}

const published: Placement = {
  connect: (ports, fixed) => ({
    PortBindings: Object.fromEntries(
      ports.map((port, index) => [
        `${port}/tcp`,
        [{ HostIp: LOOPBACK, HostPort: String((index === 0 && fixed) || '') }],
      ]),
    ),
  }),
  reach({ NetworkSettings }, ports) {
    const outside = (port: number): number => {
      const binding = NetworkSettings.Ports?.[`${port}/tcp`]?.[0];
      if (!binding) throw new Failure(`The Docker engine did not publish port ${port}.`);
      return Number(binding.HostPort);
    };
    return { host: LOOPBACK, ports: Object.fromEntries(ports.map((port) => [port, outside(port)])) };
  },
};

export async function placementOf(_docker: Docker, _job: JobContainer | undefined, _task: Task): Promise<Placement> {
  return published;
}
