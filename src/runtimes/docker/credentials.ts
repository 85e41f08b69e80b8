import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { configDirectory } from './endpoint.ts';
import { DOCKER_HUB, registryOf } from './reference.ts';

const HELPER_TIMEOUT_MS = 30_000;

/** The Engine API's form of a login. */
export interface Credentials {
  serveraddress: string;
  username?: string;
  password?: string;
  identitytoken?: string;
  registrytoken?: string;
}

interface DockerConfig {
  auths?: Record<string, (Omit<Credentials, 'serveraddress'> & { auth?: string }) | null>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
}

function entryFor<T>(table: Record<string, T> | undefined, registry: string): T | undefined {
  return table?.[registry] ?? Object.entries(table ?? {}).find(([address]) => registryOf(address) === registry)?.[1];
}

/** No message quotes the file or a helper's output, which hold secrets. */
async function readConfig(task: Task): Promise<DockerConfig> {
  const file = join(configDirectory(), 'config.json');
  try {
    return JSON.parse((await readFile(file, 'utf8')).trim() || '{}') ?? {};
  } catch (error) {
    const problem = codeOf(error) ?? 'not JSON';
    if (problem !== 'ENOENT') task.reporter.warn(`Cannot be read (${problem}), so pulling without a login.`, { file });
    return {};
  }
}

async function askHelper(helper: string, serveraddress: string, task: Task): Promise<Credentials | undefined> {
  const program = `docker-credential-${helper}`;
  const { error, output } = await new Promise<{ error: Error | null; output: string }>((resolve) => {
    const options = { signal: task.signal, timeout: HELPER_TIMEOUT_MS };
    const child = execFile(program, ['get'], options, (error, output) => resolve({ error, output }));
    child.stdin?.on('error', () => {}).end(serveraddress);
  });
  task.signal.throwIfAborted();
  if (error && /credentials not found/i.test(output)) return undefined;
  try {
    const { Username: username, Secret: password } = JSON.parse(output);
    if (username === '<token>') return { serveraddress, identitytoken: password };
    return password ? { serveraddress, username, password } : undefined;
  } catch {
    const problem = codeOf(error) === 'ENOENT' ? 'is not installed' : `gave no login for ${serveraddress}`;
    task.reporter.warn(`The credential helper ${program} ${problem}.`);
    return undefined;
  }
}

function stored(config: DockerConfig, registry: string, serveraddress: string): Credentials | undefined {
  const { auth, username, password, identitytoken, registrytoken } = entryFor(config.auths, registry) ?? {};
  const [, user = username, secret = password] =
    /^([^:]*):(.*)$/s.exec(Buffer.from(auth ?? '', 'base64').toString()) ?? [];
  if (!secret && !identitytoken && !registrytoken) return undefined;
  return { serveraddress, username: user, password: secret, identitytoken, registrytoken };
}

/** The login that is given, or what `docker login` left for a registry. The engine keeps no logins, so each request carries its own. */
export async function credentialsFor(
  registry: string,
  task: Task,
  given?: Omit<Credentials, 'serveraddress'>,
): Promise<Credentials | undefined> {
  const serveraddress = registry === DOCKER_HUB ? 'https://index.docker.io/v1/' : registry;
  if (given) return { ...given, serveraddress };
  const config = await readConfig(task);
  const helper = entryFor(config.credHelpers, registry) ?? config.credsStore;
  const fromHelper = helper ? await askHelper(helper, serveraddress, task) : undefined;
  return fromHelper ?? stored(config, registry, serveraddress);
}
