import { sha256 } from '../../base/digest.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';
import type { Objection } from '../engine.ts';

export const ADMINISTRATOR = 'root';
export const REPLICA_SET = 'rs0';
export const PORT = 27017;
/** The account that members of a replica set use. Its password is the content of the key file. */
export const MEMBER_ACCOUNT = '__system';

// The entrypoint gives this folder's files to the server's account, and no capture holds it.
const KEY_FILE = '/data/configdb/dbrig.key';
const RESERVED = /^--(replSet|keyFile|port|dbpath|noauth|transitionToAuth|bind_ip|bind_ip_all|fork)(=|$)/;
const FIRST_BOOT_SCRIPT = /^\/?docker-entrypoint-initdb\.d\/[^/]+\.(js|sh)$/;
const LONGEST_NAME = 63;

/** A key file may hold only the characters of base64. */
export function memberKey(password: string): string {
  return sha256(`key file ${password}`);
}

/**
 * MongoDB 8 refuses kernels from 6.19 while its allocator has per-CPU caches. It has them only if glibc leaves
 * restartable sequences alone, which the image asks for.
 */
function tunables({ env }: ImageFacts): Record<string, string> {
  const given = env.GLIBC_TUNABLES;
  return given ? { GLIBC_TUNABLES: given.replace('glibc.pthread.rseq=0', 'glibc.pthread.rseq=1') } : {};
}

export function container({ spec, password, restored }: Boot, image: ImageFacts): ContainerPlan {
  const { executable, rest } = splitCommand(spec.command, 'mongod');
  const given = rest.map((word) => word.replace(/^--setParameter=/, '').split('=')[0]);
  const options = {
    '--oplogSize': '128',
    // Otherwise the journal takes 300 MB of memory, and of every capture.
    '--wiredTigerEngineConfigString': 'log=(prealloc=false,file_max=10MB)',
  };
  const parameters = {
    enableLocalhostAuthBypass: 'false',
    diagnosticDataCollectionEnabled: 'false',
    // Otherwise a primary waits 15 s for a successor before it stops. Version 4 does not have the parameter.
    ...(image.env.MONGO_MAJOR?.startsWith('4.') ? {} : { shutdownTimeoutMillisForSignaledShutdown: '0' }),
    ...spec.settings,
  };
  const unlessGiven = (values: Record<string, string>): [string, string][] =>
    Object.entries(values).filter(([name]) => !given.includes(name));
  const key = memberKey(password);
  // A restored start may skip the entrypoint, so the server's account writes the key file itself.
  const renewal = { path: '/data/db/dbrig.key', content: key, command: ['sh', '-c', `umask 077; cat >${KEY_FILE}`] };
  return {
    ports: [PORT],
    env: tunables(image),
    command: [
      executable,
      ...['--replSet', REPLICA_SET, '--keyFile', KEY_FILE, '--bind_ip_all'],
      ...unlessGiven(options).flat(),
      ...unlessGiven(parameters).flatMap(([name, value]) => ['--setParameter', `${name}=${value}`]),
      ...rest,
    ],
    files: restored ? [] : [{ path: KEY_FILE, content: key, mode: 0o400 }],
    dataDirectory: '/data/db',
    restart: { user: 'mongodb', stopSignal: 'TERM', discard: ['diagnostic.data', 'mongod.lock'], renewal },
  };
}

/** Why MongoDB would refuse a database of this name. */
export function nameProblem(name: string): string | undefined {
  if (/^(admin|local|config|dbrig_.*)$/i.test(name))
    return `"${name}" is reserved, so a database cannot have that name.`;
  if (/[/\\. "$\0]/.test(name)) return `The name of a MongoDB database cannot hold a space or any of / \\ . " $`;
  if (Buffer.byteLength(name) > LONGEST_NAME) return `The name "${name}" is longer than ${LONGEST_NAME} bytes.`;
  return undefined;
}

export function check({
  database,
  username,
  superuser,
  copies,
  command,
  env,
  files,
}: DatabaseSpec): Objection | undefined {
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
  const variable = Object.keys(env).find((name) => name.startsWith('MONGO_INITDB_'));
  if (!variable) return undefined;
  return { key: 'env', message: `Leave out ${variable}, and use the keys "database", "username" and "password".` };
}
