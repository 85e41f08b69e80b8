import { sha256 } from '../../base/digest.ts';
import { UsageError } from '../../base/errors.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';
import type { Objection } from '../engine.ts';

export const ADMINISTRATOR = 'default';
/** The account, switched off, that holds the seeded state. */
export const KEEPER = 'dbrig_baseline';
export const PORT = 6379;

// Redis 8's entrypoint may take over the folder that holds the file.
const CONFIGURATION = '/etc/dbrig/redis.conf';
const SERVER = /(^|\/)(redis|valkey)-server$/;
const TOO_OLD = /^([1-5]|6\.0)\./;
const USUAL_DATABASES = 16;
const RESERVED = /^(requirepass|aclfile|port|bind|dir|daemonize)$/i;
const YES_OR_NO = new Map([
  ['true', 'yes'],
  ['false', 'no'],
  ['', '""'],
]);

/** One argument of a line of redis.conf. */
export function quote(text: string): string {
  const escaped = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  return `"${text.replace(/["\\\p{Cc}]/gu, escaped)}"`;
}

/** The lines of redis.conf that hold wherever the server runs. They have the password's digest, not the password. */
export function configuration({ spec, password }: Boot): string[] {
  const digest = sha256(password);
  return [
    'save ""',
    ...Object.entries(spec.settings).map(([name, value]) => `${name} ${YES_OR_NO.get(value) ?? value}`),
    ...Array.from(
      new Set([ADMINISTRATOR, spec.username]),
      (user) => `user ${quote(user)} on resetpass #${digest} ~* &* +@all`,
    ),
  ];
}

/** As in the images, the arguments may start with a configuration file. */
function split(command: string[], usual: string): ReturnType<typeof splitCommand> {
  return splitCommand(command[0]?.endsWith('.conf') ? [usual, ...command] : command, usual);
}

export function container(boot: Boot, image: ImageFacts): ContainerPlan {
  const version = image.env.REDIS_VERSION ?? '';
  if (TOO_OLD.test(version)) {
    throw new UsageError(`${boot.spec.image} holds Redis ${version}, and dbrig needs 6.2 or later.`);
  }
  const usual = image.command.find((word) => SERVER.test(word)) ?? 'redis-server';
  const { executable, rest } = split(boot.spec.command, usual);
  // The server takes one file, so the user's own is included in dbrig's.
  const files = rest[0] === undefined || rest[0].startsWith('-') ? [] : [rest[0]];
  const lines = [...files.map((file) => `include ${quote(file)}`), 'bind * -::*', `port ${PORT}`, 'daemonize no'];
  return {
    ports: [PORT],
    env: {},
    command: [executable, CONFIGURATION, ...rest.slice(files.length)],
    files: [{ path: CONFIGURATION, content: `${[...lines, ...configuration(boot)].join('\n')}\n`, mode: 0o644 }],
    dataDirectory: '/data',
  };
}

function reserved(key: string, name: string): Objection {
  return { key, message: `dbrig sets "${name}" itself. The keys "password" and "port" choose those.` };
}

export function check({ database, username, settings, command }: DatabaseSpec): Objection | undefined {
  if (!SERVER.test(split(command, 'redis-server').executable)) {
    return {
      key: 'command',
      message: '"command" must be the arguments of the server, since dbrig adds its own to them.',
    };
  }
  const options = command.filter((word) => word.startsWith('--')).map((word) => word.slice(2));
  const option = options.find((name) => RESERVED.test(name));
  if (option) return reserved('command', option);
  for (const [name, value] of Object.entries(settings)) {
    if (RESERVED.test(name)) return reserved('settings', name);
    if (/[\r\n]/.test(value)) {
      return { key: 'settings', message: `The setting "${name}" must be one line of redis.conf.` };
    }
  }
  const given = options.includes('databases') ? command[command.indexOf('--databases') + 1] : settings.databases;
  const databases = Number(given ?? USUAL_DATABASES);
  if (!/^(0|[1-9]\d*)$/.test(database) || Number(database) >= databases) {
    return { key: 'database', message: `A Redis database is a number from 0 to ${databases - 1}, not "${database}".` };
  }
  return username === KEEPER
    ? { key: 'username', message: `"${KEEPER}" is reserved. Choose another name.` }
    : undefined;
}
