import { sha256 } from '../../base/digest.ts';
import { UsageError } from '../../base/errors.ts';
import { type Boot, type ContainerPlan, type ImageFacts, splitCommand } from '../container.ts';

export const ADMINISTRATOR = 'default';
/** The account, switched off, that holds the seeded state. */
export const KEEPER = 'dbrig_baseline';
export const PORT = 6379;

// Redis 8's entrypoint may take over the folder that holds the file.
const CONFIGURATION = '/etc/dbrig/redis.conf';
export const SERVER = /(^|\/)(redis|valkey)-server$/;
const TOO_OLD = /^([1-5]|6\.0)\./;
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
  const rule = password ? `#${sha256(password)}` : 'nopass';
  return [
    'save ""',
    ...(password ? [] : ['protected-mode no']),
    ...Object.entries(spec.settings).map(([name, value]) => `${name} ${YES_OR_NO.get(value) ?? value}`),
    ...Array.from(
      new Set([ADMINISTRATOR, spec.username]),
      (user) => `user ${quote(user)} on resetpass ${rule} ~* &* +@all`,
    ),
  ];
}

/** As in the images, the arguments may start with a configuration file. */
export function splitArguments(command: string[], usual: string): ReturnType<typeof splitCommand> {
  return splitCommand(command[0]?.endsWith('.conf') ? [usual, ...command] : command, usual);
}

export function container(boot: Boot, image: ImageFacts): ContainerPlan {
  const version = image.env.REDIS_VERSION ?? '';
  if (TOO_OLD.test(version)) {
    throw new UsageError(`${boot.spec.image} holds Redis ${version}, and dbrig needs 6.2 or later.`);
  }
  const usual = image.command.find((word) => SERVER.test(word)) ?? 'redis-server';
  const { executable, rest } = splitArguments(boot.spec.command, usual);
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
