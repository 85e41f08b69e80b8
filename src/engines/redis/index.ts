import type { Engine } from '../engine.ts';
import { accountlessUrlOf } from '../urls.ts';
import { ADMINISTRATOR, container } from './launch.ts';
import { check } from './rules.ts';

export const redis: Engine = {
  name: 'redis',
  title: 'Redis',
  images: /^(redis|valkey)$/,
  keys: ['database', 'username', 'storage', 'migrate-command', 'fixtures', 'settings', 'encoding'],
  administrator: ADMINISTRATOR,
  defaults: { database: '0', username: ADMINISTRATOR },
  check,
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
  administration: async () => (await import('./administration.ts')).administration,
  fixtures: async () => (await import('./fixtures.ts')).fixtures,
  queries: async () => (await import('./query.ts')).queries,
  baseline: async () => (await import('./baseline.ts')).baseline,
};
