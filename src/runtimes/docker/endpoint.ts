import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type Docker from 'dockerode';
import { sha256 } from '../../base/digest.ts';
import { Failure } from '../../base/errors.ts';

/** Where the engine is. */
export interface Endpoint {
  /** As DOCKER_HOST would have it. */
  address: string;
  options: Docker.DockerOptions;
}

type Variables = NodeJS.ProcessEnv;

export function configDirectory(env: Variables = process.env): string {
  return env.DOCKER_CONFIG || join(homedir(), '.docker');
}

function readJson<T>(file: string): T | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8').trim());
  } catch {
    return undefined;
  }
}

function usualAddress(env: Variables): string {
  if (process.platform === 'win32') return 'npipe:////./pipe/docker_engine';
  const system = '/var/run/docker.sock';
  const personal = [env.XDG_RUNTIME_DIR, join(homedir(), '.docker', 'run')].flatMap((folder) =>
    folder ? [join(folder, 'docker.sock')] : [],
  );
  return `unix://${[system, ...personal].find(existsSync) ?? system}`;
}

/** `certificates` is the folder of a TLS connection's files. */
function endpointAt(address: string, certificates: string | undefined): Endpoint {
  const socketPath = /^(?:unix|npipe):\/\/(.+)/.exec(address)?.[1];
  if (socketPath) return { address, options: { socketPath, host: undefined, protocol: 'http' } };
  const text = address.includes('://') ? address : `tcp://${address}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !['tcp:', 'http:', 'https:'].includes(url.protocol)) {
    const hint = 'Use a unix://, npipe:// or tcp:// address. For SSH, forward the socket and run dbrig beside it.';
    throw new Failure(`dbrig cannot use a Docker engine at ${address}.`, { hint });
  }
  const pem = (name: string): Buffer | undefined => {
    const file = certificates && join(certificates, `${name}.pem`);
    return file && existsSync(file) ? readFileSync(file) : undefined;
  };
  const secure = certificates !== undefined || url.protocol === 'https:';
  const place = { host: url.hostname, port: url.port || (secure ? 2376 : 2375) };
  return {
    address,
    options: { ...place, protocol: secure ? 'https' : 'http', ca: pem('ca'), cert: pem('cert'), key: pem('key') },
  };
}

function contextEndpoint(name: string, config: string): Endpoint {
  const id = sha256(name);
  const file = join(config, 'contexts', 'meta', id, 'meta.json');
  const address = readJson<{ Endpoints?: { docker?: { Host?: string } } }>(file)?.Endpoints?.docker?.Host;
  if (!address) {
    throw new Failure(`The Docker context "${name}" does not exist.`, { hint: '`docker context ls` lists them.' });
  }
  const certificates = join(config, 'contexts', 'tls', id, 'docker');
  return endpointAt(address, existsSync(certificates) ? certificates : undefined);
}

/** The engine that the docker command would use: DOCKER_HOST, else the current context, else the usual socket. */
export function findEndpoint(env: Variables = process.env): Endpoint {
  const config = configDirectory(env);
  if (env.DOCKER_HOST) {
    return endpointAt(env.DOCKER_HOST, env.DOCKER_TLS_VERIFY ? env.DOCKER_CERT_PATH || config : undefined);
  }
  const context =
    env.DOCKER_CONTEXT || readJson<{ currentContext?: string }>(join(config, 'config.json'))?.currentContext;
  return context && context !== 'default' ? contextEndpoint(context, config) : endpointAt(usualAddress(env), undefined);
}
