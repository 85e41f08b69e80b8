import { sha256 } from '../../base/digest.ts';
import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';

export const ADMINISTRATOR = 'root';
export const REPLICA_SET = 'rs0';
export const PORT = 27017;
/** The account that members of a replica set use. Its password is the content of the key file. */
export const MEMBER_ACCOUNT = '__system';

// The entrypoint gives this folder's files to the server's account, and no capture holds it.
const KEY_FILE = '/data/configdb/dbrig.key';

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
      ...['--replSet', REPLICA_SET, ...(password ? ['--keyFile', KEY_FILE] : []), '--bind_ip_all'],
      ...unlessGiven(options).flat(),
      ...unlessGiven(parameters).flatMap(([name, value]) => ['--setParameter', `${name}=${value}`]),
      ...rest,
    ],
    // Docker 29 starts containers with a soft limit of 1,024, and each collection and index is a file.
    prelude: 'ulimit -n 64000 2>/dev/null || ulimit -n "$(ulimit -H -n)" 2>/dev/null\n',
    files: restored ? [] : [{ path: KEY_FILE, content: key, mode: 0o400 }],
    dataDirectory: '/data/db',
    restart: { user: 'mongodb', stopSignal: 'TERM', discard: ['diagnostic.data', 'mongod.lock'], renewal },
  };
}
