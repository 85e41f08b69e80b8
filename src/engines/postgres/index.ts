import type { Engine } from '../engine.ts';
import { objectionByRules, RELATIONAL_KEYS, relationalPresets } from '../relational.ts';
import { sqlCapabilities } from '../sql-capabilities.ts';
import { addressOf, encodePart, encodePath, urlOf } from '../urls.ts';
import { planContainer } from './container.ts';
import { service } from './service.ts';

const RULES = {
  administrator: 'postgres',
  longestUsername: 63,
  reservedDatabases: /^(template[01]$|dbrig_)/,
  reservedUsernames: /^(pg_|public$|none$)/,
  ownSettings: /^(port|listen_addresses|data_directory)$/i,
  ownVariables: /^(POSTGRES_(USER|PASSWORD|DB)(_FILE)?|PGPORT)$/,
};

export const postgres: Engine = {
  name: 'postgres',
  title: 'PostgreSQL',
  images: /^(postgres|postgresql|postgis|pgvector|timescaledb(-ha)?)$/,
  keys: RELATIONAL_KEYS,
  administrator: RULES.administrator,
  symptoms: { processKilled: /process \(PID \d+\) was terminated by signal 9/ },
  check(spec) {
    // The server normalises such a password before it hashes it, and only some drivers do the same.
    if (spec.password?.normalize('NFKC').replace(/\p{Cf}/gu, '') === spec.password)
      return objectionByRules(spec, RULES);
    return {
      key: 'password',
      message:
        'The password has an invisible, combining or compatibility character, on which PostgreSQL drivers disagree.',
    };
  },
  service,
  urls(login) {
    const file = login.caFile && encodePath(login.caFile);
    const verified = file ? `?sslmode=verify-full&sslrootcert=${file}` : '';
    return {
      // Go's drivers insist on TLS unless they are told otherwise.
      url: urlOf('postgresql', login) + (verified || '?sslmode=disable'),
      plainUrl: urlOf('postgresql', login),
      jdbcUrl: `jdbc:postgresql://${addressOf(login)}/${encodePart(login.database)}${verified}`,
      r2dbcUrl: urlOf('r2dbc:postgresql', login) + (file ? `?sslMode=verify-full&sslRootCert=${file}` : ''),
    };
  },
  presets: {
    ...relationalPresets('org.postgresql.Driver', 'pgsql'),
    libpq: ({ host, port, database, username, password, caFile }) => ({
      PGHOST: host,
      PGPORT: String(port),
      PGDATABASE: database,
      PGUSER: username,
      PGPASSWORD: password,
      ...(caFile && { PGSSLMODE: 'verify-full', PGSSLROOTCERT: caFile }),
    }),
  },
  container: planContainer,
  native: async () => (await import('./native.ts')).native,
  client: (words, { database, username, password }) => ({
    words: words.length > 0 ? words : ['psql'],
    env: { PGHOST: '127.0.0.1', PGDATABASE: database, PGUSER: username, PGPASSWORD: password },
  }),
  administration: async () => (await import('./administration.ts')).administration,
  ...sqlCapabilities(
    () => import('./session.ts'),
    () => import('./tables/session.ts'),
  ),
  witness: async () => (await import('./witness.ts')).witness,
  contents: async () => (await import('./contents.ts')).contents,
  snapshots: async () => (await import('./snapshots.ts')).snapshots,
  baseline: async () => (await import('./reset/index.ts')).baseline,
  copies: async () => (await import('./reset/index.ts')).copies,
};
