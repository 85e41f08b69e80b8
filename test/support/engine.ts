import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The docker command, as a witness that is independent of dbrig's own client. */
export async function docker(...args: string[]) {
  const { stdout, stderr } = await promisify(execFile)('docker', args, { maxBuffer: Infinity });
  return (args[0] === 'logs' ? stdout + stderr : stdout).trim();
}

export const membersIn = (stateDirectory: string) =>
  JSON.parse(readFileSync(join(stateDirectory, 'rig.json'), 'utf8')).members;

export const containerOf = ({ id }) => docker('ps', '-aq', '--filter', `label=dbrig.server=${id}`);

/** The containers and volumes of these members of a record. */
export async function remainsOf(members) {
  const volumeOf = ({ id }) => docker('volume', 'ls', '-q', '--filter', `label=dbrig.server=${id}`);
  return (await Promise.all(members.flatMap((member) => [containerOf(member), volumeOf(member)]))).filter(Boolean);
}
