import type { DatabaseSpec } from '../../base/spec.ts';
import { splitCommand } from '../container.ts';
import type { Objection } from '../engine.ts';
import { ADMINISTRATOR, MEMBER_ACCOUNT, REPLICA_SET } from './launch.ts';

const RESERVED = /^--(replSet|keyFile|port|dbpath|noauth|transitionToAuth|bind_ip|bind_ip_all|fork)(=|$)/;
const FIRST_BOOT_SCRIPT = /^\/?docker-entrypoint-initdb\.d\/[^/]+\.(js|sh)$/;
const LONGEST_NAME = 63;

/** Why MongoDB would refuse a database of this name. */
export function nameProblem(name: string): string | undefined {
  if (/^(admin|local|config|dbrig_.*)$/i.test(name))
    return `"${name}" is reserved, so a database cannot have that name.`;
  if (/[/\\. "$\0]/.test(name)) return `The name of a MongoDB database cannot hold a space or any of / \\ . " $`;
  if (Buffer.byteLength(name) > LONGEST_NAME) return `The name "${name}" is longer than ${LONGEST_NAME} bytes.`;
  return undefined;
}

export function check(spec: DatabaseSpec): Objection | undefined {
  const { database, username, superuser, copies, command, files } = spec;
  const problem = nameProblem(database) ?? (copies > 0 ? nameProblem(`${database}_${copies}`) : undefined);
  if (problem) return { key: 'database', message: problem };
  if (username === MEMBER_ACCOUNT || (username === ADMINISTRATOR && !superuser)) {
    return { key: 'username', message: `"${username}" is an administrator of the server. Choose another name.` };
  }
  if (!/(^|\/)mongod$/.test(splitCommand(command, 'mongod').executable)) {
    return { key: 'command', message: '"command" must be the arguments of mongod, since dbrig adds its own to them.' };
  }
  const option = command.find((word) => RESERVED.test(word));
  if (option) {
    const message = `Leave out ${option}: dbrig itself runs the server as the replica set "${REPLICA_SET}", with a key file.`;
    return { key: 'command', message };
  }
  if (files?.entries.some(({ name }) => FIRST_BOOT_SCRIPT.test(name))) {
    const reason =
      'The image would run the scripts in /docker-entrypoint-initdb.d before the replica set takes writes.';
    return { key: 'files', message: `${reason} Use "migrations" or "migrate-command".` };
  }
  return undefined;
}
