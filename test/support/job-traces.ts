import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readRig } from '../../src/rig/record/record.ts';
import { dockerClient } from '../../src/runtimes/docker/client.ts';
import { SERVER_LABEL } from '../../src/runtimes/docker/containers.ts';

const containersOf = async (ids: string[]) => {
  const find = (id) => dockerClient().listContainers({ all: true, filters: { label: [`${SERVER_LABEL}=${id}`] } });
  return (await Promise.all(ids.map(find))).flat();
};

function processesIn(folder: string): string[] {
  const ids = existsSync('/proc') ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  return ids.filter((id) => {
    try {
      return readlinkSync(`/proc/${id}/cwd`).startsWith(folder);
    } catch {
      return false;
    }
  });
}

/** Notes what one use of the action has made so far. The result lists whatever of it still exists. */
export async function tracesOf(directory: string | undefined, jobFolder: string, temps: string[]) {
  const members = (directory && readRig(join(directory, 'state'))?.members) || [];
  const ids = members.filter(({ runtime }) => runtime === 'docker').map(({ id }) => id);
  const volumes = (await containersOf(ids)).flatMap(({ Mounts }) => Mounts.flatMap(({ Name }) => Name || []));

  return async function leftovers() {
    const left = volumes.length > 0 ? await dockerClient().listVolumes({ filters: { name: volumes } }) : {};
    return [
      ...(await containersOf(ids)).map(({ Id }) => `container ${Id}`),
      ...(left.Volumes ?? []).map(({ Name }) => `volume ${Name}`),
      ...temps.flatMap((temp) => readdirSync(temp)).map((name) => `file ${name}`),
      ...processesIn(jobFolder).map((id) => `process ${id}`),
    ];
  };
}
