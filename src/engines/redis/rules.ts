import type { DatabaseSpec } from '../../base/spec.ts';
import type { Objection } from '../engine.ts';
import { KEEPER, SERVER, splitArguments } from './launch.ts';

const USUAL_DATABASES = 16;
const RESERVED = /^(requirepass|aclfile|port|bind|dir|daemonize)$/i;

function reserved(key: string, name: string): Objection {
  return { key, message: `dbrig sets "${name}" itself. The keys "password" and "port" choose those.` };
}

export function check({ database, username, settings, command }: DatabaseSpec): Objection | undefined {
  if (!SERVER.test(splitArguments(command, 'redis-server').executable)) {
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
