import type { Engine } from '../engine.ts';
import { objectionByRules, RELATIONAL_KEYS, relationalPresets } from '../relational.ts';
import { sqlCapabilities } from '../sql-capabilities.ts';
import { TRUST_STORE_PASSWORD, trustStoreOf } from '../tls.ts';
import { addressOf, encodePath, urlOf } from '../urls.ts';
import { planContainer } from './container.ts';
import { mariadbService, mysqlService } from './service.ts';

const RULES = {
  administrator: 'root',
  longestUsername: 32,
  reservedDatabases: /^(mysql$|sys$|(information|performance)_schema$|dbrig_)|[^\0-\uffff]/iu,
  reservedUsernames: /^(healthcheck|PUBLIC)$|[^\0-\uffff]/u,
  ownSettings: /^(port|datadir|bind[_-]address|skip[_-](networking|grant[_-]tables))$/i,
  ownVariables: /^(MYSQL|MARIADB)_(USER|DATABASE|(ROOT_|RANDOM_ROOT_|ALLOW_EMPTY_(ROOT_)?)?PASSWORD)(_FILE)?$/,
};

/** The parameters with which each engine's Java drivers verify the server against this authority. */
const VERIFYING = {
  mysql: (file: string) => ({
    jdbc: `?sslMode=VERIFY_IDENTITY&trustCertificateKeyStoreUrl=file:${trustStoreOf(file)}&trustCertificateKeyStorePassword=${TRUST_STORE_PASSWORD}`,
    r2dbc: `?sslMode=VERIFY_IDENTITY&sslCa=${file}`,
  }),
  mariadb: (file: string) => ({
    jdbc: `?sslMode=verify-full&serverSslCert=${file}`,
    r2dbc: `?sslMode=verify-full&serverSslCert=${file}`,
  }),
};

function member(
  name: 'mysql' | 'mariadb',
  title: string,
  images: RegExp,
  driverClass: string,
  jdbcQuery: string,
): Engine {
  return {
    name,
    title,
    images,
    keys: RELATIONAL_KEYS,
    administrator: RULES.administrator,
    optionFiles: { names: /((?<!\.mylogin)\.cnf|\bmy\.ini)$/, folder: '/etc/mysql/conf.d' },
    symptoms: { full: /free disk space|table .* is full/i },
    check: (spec) => objectionByRules(spec, RULES),
    service: name === 'mysql' ? mysqlService : mariadbService,
    urls(login) {
      const file = login.caFile && encodePath(login.caFile);
      const query = file ? VERIFYING[name](file) : { jdbc: jdbcQuery, r2dbc: '' };
      return {
        // Most clients outside Java know no mariadb: scheme.
        url: urlOf('mysql', login) + (file ? `?ssl-mode=VERIFY_IDENTITY&ssl-ca=${file}` : ''),
        ...(file && { plainUrl: urlOf('mysql', login) }),
        jdbcUrl: `jdbc:${name}://${addressOf(login)}/${login.database}${query.jdbc}`,
        r2dbcUrl: urlOf(`r2dbc:${name}`, login) + query.r2dbc,
      };
    },
    presets: {
      ...relationalPresets(driverClass, 'mysql'),
      mysql: ({ host, port, password }) => ({ MYSQL_HOST: host, MYSQL_TCP_PORT: String(port), MYSQL_PWD: password }),
    },
    container: planContainer,
    native: async () => (await import('./native.ts'))[name],
    client(words, { database, username, password }) {
      const value = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
      const options = ['[client]', 'host=127.0.0.1', `user=${value(username)}`, `password=${value(password)}`];
      return {
        ...(words.length > 0 ? { words } : { words: ['mysql'], aliases: ['mariadb'] }),
        home: {
          '.my.cnf': [...options, '[mysql]', `database=${value(database)}`, 'default-character-set=utf8mb4', ''].join(
            '\n',
          ),
        },
      };
    },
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
}

export const mysql = member(
  'mysql',
  'MySQL',
  /^mysql(-server)?$/,
  'com.mysql.cj.jdbc.Driver',
  '?useSSL=false&allowPublicKeyRetrieval=true',
);
export const mariadb = member('mariadb', 'MariaDB', /^mariadb$/, 'org.mariadb.jdbc.Driver', '');
