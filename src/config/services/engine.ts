import { posix } from 'node:path';
import { engineOfImage } from '../../engines/index.ts';
import type { ComposeService } from './model.ts';

const SERVER = /^(-.*|.*\.conf|postgres|mysqld|mariadbd|mongod|(redis|valkey)-server)$/;
const NO_SERVER = /^((ba|a|da)?sh|sleep|tail|psql|pg_\w+|mysql(admin|dump)?|mariadb|mongo\w*|(redis|valkey)-\w+)$/;
const PORTS: Record<string, string> = {
  postgres: '5432',
  mysql: '3306',
  mariadb: '3306',
  mongodb: '27017',
  redis: '6379',
};
const PORT_OPTION = /(?:^| )(?:--port[= ]|-[pP] ?|-c ?port=)(\d+)/;

function whyGeneric(engine: string, image: string, definition: ComposeService, paths: string[]): string | undefined {
  const { entrypoint, command, environment } = definition;
  const [first, program] = [entrypoint?.[0], command?.[0]].map((word) =>
    word?.startsWith('-') ? word : word && posix.basename(word),
  );
  if (/(^|\/)bitnami\w*\//.test(image)) return "its variables are not the official image's";
  if (first ? NO_SERVER.test(first) : program && !SERVER.test(program))
    return `it runs ${first ?? program} in place of the server`;
  const line = command?.join(' ') ?? '';
  const port = PORT_OPTION.exec(line)?.[1] ?? environment?.PGPORT ?? environment?.MYSQL_TCP_PORT;
  if (port && port !== PORTS[engine]) return `it listens on port ${port}`;
  if (/--(cluster-enabled|sentinel|replicaof|slaveof|aclfile|shardsvr|configsvr)\b|--replSet[= ](?!rs0\b)/.test(line)) {
    return 'its command sets up replication or accounts of its own';
  }
  const scripted = engine === 'mongodb' && paths.some((path) => path.startsWith('/docker-entrypoint-initdb.d'));
  return scripted ? "its init scripts could not run in dbrig's replica set" : undefined;
}

/** The engine of a service. One that only borrows a known image, or that dbrig would change, runs as it is: generic. */
export function engineOfService(
  images: string[],
  definition: ComposeService,
  texts: string[],
): { engine: string; why?: string | undefined } {
  const image = images.find(engineOfImage) ?? '';
  const engine = engineOfImage(image)?.name;
  if (!engine) return { engine: 'generic' };
  const why = whyGeneric(engine, image, definition, [
    ...texts,
    ...(definition.volumes ?? []).map(({ target }) => target),
  ]);
  return { engine: why ? 'generic' : engine, why };
}
