export const DOCKER_HUB = 'docker.io';

/** An image reference, taken apart by Docker's rules. */
export interface Reference {
  /** As the user wrote it. */
  text: string;
  registry: string;
  /** Without tag or digest, and with the registry if one was written. */
  repository: string;
  tag: string;
  digest: string | undefined;
}

export function parseReference(text: string): Reference {
  const [name = '', digest] = text.split('@');
  const [, repository = name, tag = 'latest'] = /^(.*):([^/]+)$/.exec(name) ?? [];
  const [first = '', ...rest] = repository.split('/');
  const isHost = rest.length > 0 && (first === 'localhost' || /[.:A-Z]/.test(first));
  return { text, registry: isHost ? registryOf(first) : DOCKER_HUB, repository, tag, digest };
}

/** The registry that a host name or URL stands for. */
export function registryOf(address: string): string {
  const host = address.replace(/^https?:\/\/|\/.*$/g, '').toLowerCase();
  return host === 'index.docker.io' || host === 'registry-1.docker.io' ? DOCKER_HUB : host;
}
