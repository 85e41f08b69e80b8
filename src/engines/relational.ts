import type { DatabaseSpec } from '../base/spec.ts';
import type { Objection, Preset } from './engine.ts';

/** The configuration keys that every SQL engine honours. */
export const RELATIONAL_KEYS = [
  ...['database', 'username', 'superuser', 'schemas', 'settings', 'storage', 'storage-limit'],
  ...['admin-password', 'extra-databases', 'tls'],
  ...['init', 'migrations', 'layout', 'history-table', 'placeholders', 'migrate-command', 'cache-key-files'],
  ...['fixtures', 'encoding', 'date-order', 'decimal-mark', 'delimiter', 'conventions', 'reset', 'copies'],
];

/** Presets for frameworks that reach any SQL engine in the same way. */
export function relationalPresets(driverClass: string, laravelDriver: string): Record<string, Preset> {
  return {
    spring: ({ jdbcUrl = '', r2dbcUrl = '', username, password }) => ({
      SPRING_DATASOURCE_URL: jdbcUrl,
      SPRING_DATASOURCE_USERNAME: username,
      SPRING_DATASOURCE_PASSWORD: password,
      // Test properties often name the driver of H2 or Testcontainers, and test slices swap in an embedded database.
      SPRING_DATASOURCE_DRIVER_CLASS_NAME: driverClass,
      SPRING_TEST_DATABASE_REPLACE: 'none',
      SPRING_R2DBC_URL: r2dbcUrl,
      SPRING_R2DBC_USERNAME: username,
      SPRING_R2DBC_PASSWORD: password,
    }),
    quarkus: ({ jdbcUrl = '', username, password }) => ({
      QUARKUS_DATASOURCE_JDBC_URL: jdbcUrl,
      QUARKUS_DATASOURCE_USERNAME: username,
      QUARKUS_DATASOURCE_PASSWORD: password,
    }),
    flyway: ({ jdbcUrl = '', username, password }) => ({
      FLYWAY_URL: jdbcUrl,
      FLYWAY_USER: username,
      FLYWAY_PASSWORD: password,
    }),
    liquibase: ({ jdbcUrl = '', username, password }) => ({
      LIQUIBASE_COMMAND_URL: jdbcUrl,
      LIQUIBASE_COMMAND_USERNAME: username,
      LIQUIBASE_COMMAND_PASSWORD: password,
    }),
    laravel: ({ host, port, database, username, password }) => ({
      DB_CONNECTION: laravelDriver,
      DB_HOST: host,
      DB_PORT: String(port),
      DB_DATABASE: database,
      DB_USERNAME: username,
      DB_PASSWORD: password,
    }),
  };
}

export interface RelationalRules {
  administrator: string;
  /** In bytes. */
  longestUsername: number;
  reservedDatabases: RegExp;
  reservedUsernames: RegExp;
  /** Settings that would move the server away from where dbrig reaches it. */
  ownSettings: RegExp;
  /** Variables of the image that would fight the keys `database`, `username` and `password`. */
  ownVariables: RegExp;
}

// Leaves room for the suffixes of copies within the engines' limits.
const LONGEST_NAME = 56;

export function objectionByRules(spec: DatabaseSpec, rules: RelationalRules): Objection | undefined {
  const names: [key: string, name: string, longest: number, reserved: RegExp][] = [
    ['database', spec.database, LONGEST_NAME, rules.reservedDatabases],
    ...(spec.extraDatabases ?? []).map((name): [string, string, number, RegExp] => [
      'extra-databases',
      name,
      LONGEST_NAME,
      rules.reservedDatabases,
    ]),
    ['username', spec.username, rules.longestUsername, rules.reservedUsernames],
    ...spec.schemas.map((name): [string, string, number, RegExp] => ['schemas', name, LONGEST_NAME, /^(pg_|dbrig$)/]),
  ];
  for (const [key, name, longest, reserved] of names) {
    if (Buffer.byteLength(name) > longest) return { key, message: `"${name}" is longer than ${longest} bytes.` };
    if (reserved.test(name)) return { key, message: `"${name}" is reserved, so "${key}" cannot use it.` };
  }
  if (!spec.superuser && spec.username === rules.administrator) {
    const message = `"${spec.username}" is the administrator. With "superuser: false", choose another username.`;
    return { key: 'superuser', message };
  }
  const setting = Object.keys(spec.settings).find((name) => rules.ownSettings.test(name));
  if (setting) return { key: 'settings', message: `dbrig sets "${setting}" itself. For the host's port, use "port".` };
  if (spec.adminPassword !== undefined && spec.username === rules.administrator && !spec.service) {
    return {
      key: 'admin-password',
      message: `"${spec.username}" is the administrator, so "password" is its password.`,
    };
  }
  const variable = !spec.service && Object.keys(spec.env).find((name) => rules.ownVariables.test(name));
  if (variable) {
    return {
      key: 'env',
      message: `dbrig sets ${variable} itself. Use the keys "database", "username" and "password".`,
    };
  }
  return undefined;
}
