import type { Engine } from '../engine.ts';
import { accountlessUrlOf } from '../urls.ts';
import { ADMINISTRATOR, container } from './launch.ts';
import { check } from './rules.ts';

export const mongodb: Engine = {
  name: 'mongodb',
  title: 'MongoDB',
  images: /^mongo(db)?$/,
  keys: [
    'database',
    'username',
    'storage',
    'storage-limit',
    'superuser',
    'init',
    'migrations',
    'migrate-command',
    'cache-key-files',
    'fixtures',
    'settings',
    'copies',
    'encoding',
  ],
  administrator: ADMINISTRATOR,
  check,
  // The replica set knows its member as localhost, so a client must not look for the primary.
  urls: (login) => ({
    url: `${accountlessUrlOf('mongodb', login)}?${login.password && 'authSource=admin&'}directConnection=true`,
  }),
  presets: {
    // Spring Boot 4 renamed the property.
    spring: ({ url }) => ({ SPRING_DATA_MONGODB_URI: url, SPRING_MONGODB_URI: url }),
  },
  container,
  administration: async () => (await import('./administration.ts')).administration,
  scripts: async () => (await import('./scripts.ts')).scripts,
  fixtures: async () => (await import('./data-sets.ts')).fixtures,
  dataSets: async () => (await import('./data-sets.ts')).dataSets,
  queries: async () => (await import('./query.ts')).queries,
  baseline: async () => (await import('./baseline.ts')).baseline,
  copies: async () => (await import('./baseline.ts')).copies,
};
