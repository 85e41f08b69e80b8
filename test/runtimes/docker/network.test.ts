import Docker from 'dockerode';
import { afterEach, expect, test, vi } from 'vitest';
import { dockerClient } from '../../../src/runtimes/docker/client.ts';
import { placementOf } from '../../../src/runtimes/docker/network.ts';
import { containerIdIn, ownContainerId } from '../../../src/runtimes/docker/own-container.ts';
import { jobContainer, newNetwork } from '../../support/job-container.ts';
import { suite } from '../../support/needs.ts';
import { quietTask } from '../../support/servers.ts';

const ID = '0123456789abcdef'.repeat(4);
const mount = (root, point) =>
  `22 1 0:5 / /dev rw - tmpfs tmpfs rw\n731 712 8:1 ${root} ${point} rw - ext4 /dev/sda1 rw\n`;
const NO_JOB = { id: '', network: '' };

afterEach(() => vi.unstubAllEnvs());

test.for([
  ['Docker', mount(`/var/lib/docker/containers/${ID}/hostname`, '/etc/hostname'), 'laptop', ID],
  ['a volume that holds only containers', mount(`/${ID}/resolv.conf`, '/etc/resolv.conf'), 'laptop', ID],
  ['Podman', mount(`/containers/overlay-containers/${ID}/userdata/hosts`, '/etc/hosts'), 'laptop', ID],
  ['a sandbox that hides its mounts', '', ID.slice(0, 12), ID.slice(0, 12)],
  ['a host with containers', mount('/', `/var/lib/docker/containers/${ID}/mounts/shm`), 'laptop', undefined],
  ["a host that mounts a container's file", mount(`/containers/${ID}/hosts`, '/mnt/hosts'), 'laptop', undefined],
])('the own container on %s', ([, table, host, id]) => {
  expect(containerIdIn(table, host)).toBe(id);
});

test.skipIf(ownContainerId()).for([
  ['unix:///var/run/docker.sock', '127.0.0.1', '127.0.0.1', 0],
  ['tcp://localhost:2375', '127.0.0.1', '127.0.0.1', 0],
  ['tcp://[::1]:2375', '127.0.0.1', '127.0.0.1', 0],
  ['tcp://engine.invalid:2375', 'engine.invalid', '', 1],
])('on a host, ports of the engine at %s are placed without a request', async ([address, host, HostIp, warnings]) => {
  vi.stubEnv('DOCKER_HOST', address);
  const task = quietTask();
  const placement = await placementOf(new Docker({ socketPath: '/no/such/socket' }), NO_JOB, task);
  expect(placement.publish([5672, 15672], { port: 7000, env: {} })).toEqual({
    '5672/tcp': [{ HostIp, HostPort: '7000' }],
    '15672/tcp': [{ HostIp, HostPort: '' }],
  });
  const started = { NetworkSettings: { Ports: { '5672/tcp': [{ HostIp, HostPort: '7000' }] } } };
  expect(placement.reach(started, [5672])).toEqual({ host, ports: { 5672: 7000 } });
  expect(task.warnings).toHaveLength(warnings);
});

suite('placement', ['image:job'], () => {
  test('ignores a job container that another engine runs', async () => {
    const placement = await placementOf(dockerClient(), { id: ID, network: 'elsewhere' }, quietTask());
    expect(placement.publish([5432], {})).toEqual({ '5432/tcp': [{ HostIp: '127.0.0.1', HostPort: '' }] });
  });

  test("publishes a chosen port from the job's network too", async () => {
    const network = await newNetwork();
    const placement = await placementOf(dockerClient(), { ...(await jobContainer(network)), network }, quietTask());
    expect(placement.network).toBe(network);
    expect(placement.publish([5672, 15672], { port: 7000 })).toEqual({
      '5672/tcp': [{ HostIp: '127.0.0.1', HostPort: '7000' }],
    });
  });
});
