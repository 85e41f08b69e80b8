import type { Engine } from '../engine.ts';
import { accountlessUrlOf, addressOf } from '../urls.ts';
import { ADMINISTRATOR, container } from './launch.ts';
import { check, service } from './rules.ts';

export const cassandra: Engine = {
  name: 'cassandra',
  title: 'Cassandra',
  images: /^cassandra$/,
  keys: [
    ...['database', 'username', 'storage', 'storage-limit', 'settings', 'copies', 'encoding', 'delimiter'],
    ...['init', 'migrations', 'migrate-command', 'cache-key-files', 'fixtures'],
  ],
  administrator: ADMINISTRATOR,
  defaults: { username: ADMINISTRATOR, password: '' },
  check,
  service,
  urls: (login, _spec, facts) => ({
    url: accountlessUrlOf('cassandra', login),
    details: { contactPoint: addressOf(login), keyspace: login.database, datacenter: facts?.datacenter ?? '' },
  }),
  presets: {
    spring: ({ details = {}, port, username, password }) =>
      Object.fromEntries(
        // Spring Boot 3 renamed the properties.
        ['SPRING_CASSANDRA', 'SPRING_DATA_CASSANDRA'].flatMap((prefix) =>
          Object.entries({
            CONTACT_POINTS: details.contactPoint,
            PORT: port,
            KEYSPACE_NAME: details.keyspace,
            LOCAL_DATACENTER: details.datacenter,
            ...(password && { USERNAME: username, PASSWORD: password }),
          }).map(([name, value]) => [`${prefix}_${name}`, String(value)]),
        ),
      ),
  },
  container,
  client: (words, { database, username, password }) => ({
    words: words.length > 0 ? words : ['cqlsh'],
    home: {
      '.cassandra/cqlshrc': `[authentication]\nkeyspace = ${database}\n`,
      ...(password && {
        '.cassandra/credentials': `[PlainTextAuthProvider]\nusername = ${username}\npassword = ${password}\n`,
      }),
    },
  }),
  administration: async () => (await import('./administration.ts')).administration,
  scripts: async () => (await import('./scripts.ts')).scripts,
  fixtures: async () => (await import('./fixtures.ts')).fixtures,
  queries: async () => (await import('./query.ts')).queries,
  witness: async () => (await import('./witness.ts')).witness,
  baseline: async () => (await import('./reset/index.ts')).baseline,
  copies: async () => (await import('./reset/index.ts')).copies,
};
