import type { Engine } from '../engine.ts';
import { accountlessUrlOf } from '../urls.ts';
import { ADMINISTRATOR, container } from './launch.ts';
import { check } from './rules.ts';
import { service } from './service.ts';

export const redis: Engine = {
  name: 'redis',
  title: 'Redis',
  images: /^(redis|valkey)$/,
  keys: ['database', 'username', 'storage', 'migrate-command', 'fixtures', 'settings', 'encoding'],
  administrator: ADMINISTRATOR,
  defaults: { database: '0', username: ADMINISTRATOR },
  check,
  service,
  urls: (login) => ({ url: accountlessUrlOf('redis', login) }),
  presets: {
    spring: ({ host, port, database, username, password }) =>
      Object.fromEntries(
        // Spring Boot 3 renamed the properties.
        ['SPRING_DATA_REDIS', 'SPRING_REDIS'].flatMap((prefix) => [
          [`${prefix}_HOST`, host],
          [`${prefix}_PORT`, String(port)],
          [`${prefix}_DATABASE`, database],
          [`${prefix}_USERNAME`, password && username],
          [`${prefix}_PASSWORD`, password],
        ]),
      ),
  },
  container,
  native: async () => (await import('./native.ts')).native,
  client(words, { database, username, password }) {
    const [program = 'redis-cli', ...rest] = words;
    const account = [...(password ? ['--user', username] : []), '-n', database];
    return {
      words: /^(redis|valkey)-cli$/.test(program) ? [program, ...account, ...rest] : words,
      aliases: words.length > 0 ? [] : ['valkey-cli'],
      env: password ? { REDISCLI_AUTH: password, VALKEYCLI_AUTH: password } : undefined,
    };
  },
  administration: async () => (await import('./administration.ts')).administration,
  fixtures: async () => (await import('./fixtures.ts')).fixtures,
  queries: async () => (await import('./query.ts')).queries,
  witness: async () => (await import('./witness.ts')).witness,
  baseline: async () => (await import('./baseline.ts')).baseline,
};
