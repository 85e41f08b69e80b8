import type { Login } from '../../base/database.ts';
import type { Engine } from '../engine.ts';
import { accountlessUrlOf } from '../urls.ts';
import { ADMINISTRATOR, container, PORT } from './launch.ts';
import { check } from './rules.ts';
import { service } from './service.ts';

/** The replica set knows its member as localhost, so a client must not look for the primary. */
const urlFor = (login: Login): string =>
  `${accountlessUrlOf('mongodb', login)}?${login.password && 'authSource=admin&'}directConnection=true`;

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
  service,
  urls: (login) => ({ url: urlFor(login) }),
  presets: {
    // Spring Boot 4 renamed the property.
    spring: ({ url }) => ({ SPRING_DATA_MONGODB_URI: url, SPRING_MONGODB_URI: url }),
  },
  container,
  client(words, login) {
    const [program = 'mongo', ...rest] = words;
    const url = urlFor({ ...login, host: '127.0.0.1', port: PORT });
    // These tools take a login only as an argument.
    if (/^mongo(sh)?$/.test(program))
      return { words: [program, url, ...rest], aliases: words.length > 0 ? [] : ['mongosh'] };
    return {
      words: /^mongo(dump|restore|export|import|files|stat|top)$/.test(program)
        ? [program, `--uri=${url}`, ...rest]
        : words,
    };
  },
  administration: async () => (await import('./administration.ts')).administration,
  scripts: async () => (await import('./scripts.ts')).scripts,
  fixtures: async () => (await import('./data-sets.ts')).fixtures,
  dataSets: async () => (await import('./data-sets.ts')).dataSets,
  queries: async () => (await import('./query.ts')).queries,
  witness: async () => (await import('./witness.ts')).witness,
  baseline: async () => (await import('./baseline.ts')).baseline,
  copies: async () => (await import('./baseline.ts')).copies,
};
