import type { DatabaseSpec } from '../../base/spec.ts';

const SHARED = {
  'innodb-flush-log-at-trx-commit': '0',
  'innodb-doublewrite': '0',
  'innodb-use-native-aio': '0',
  'innodb-buffer-pool-load-at-startup': '0',
  'innodb-buffer-pool-dump-at-shutdown': '0',
  'sync-binlog': '0',
  'performance-schema': 'OFF',
  'max-allowed-packet': '1G',
  // Each worker of a parallel test run brings a pool of its own.
  'max-connections': '500',
  // A small redo log makes a small captured state.
  'innodb-log-file-size': '16M',
  'character-set-server': 'utf8mb4',
};

const BY_ENGINE: Record<string, Record<string, string>> = {
  mysql: {
    'innodb-redo-log-capacity': '16M',
    mysqlx: 'OFF',
    'log-bin-trust-function-creators': '1',
    'skip-log-bin': '',
  },
  mariadb: {},
};

/** A default gives way to any option that matches here, as well as to one of its own name. */
const RIVALS: Record<string, RegExp> = {
  'skip-log-bin': /^(log-bin$|binlog|gtid|server-id|log-(replica|slave)-updates)/,
  'character-set-server': /^collation-server$/,
  'innodb-redo-log-capacity': /^innodb-log-file/,
  'innodb-log-file-size': /^innodb-redo-log/,
  'performance-schema': /^performance-schema/,
};

const canonical = (option: string): string =>
  option
    .replace(/^--|=.*/gs, '')
    .replaceAll('_', '-')
    .toLowerCase()
    .replace(/^loose-/, '');

const argument = (name: string, value: string): string => (value === '' ? `--${name}` : `--${name}=${value}`);

/**
 * The server's arguments: fast and not durable, unless the spec or one of `otherOptions` says otherwise. Defaults are
 * "loose", since each version knows only some of them.
 */
export function serverOptions(spec: DatabaseSpec, otherOptions: string[] = []): string[] {
  const chosen = [...Object.keys(spec.settings), ...spec.command, ...otherOptions].map(canonical);
  const defaults = Object.entries({ ...SHARED, ...BY_ENGINE[spec.engine] }).filter(
    ([name]) => !chosen.some((option) => option === name || RIVALS[name]?.test(option)),
  );
  return [
    ...defaults.map(([name, value]) => argument(`loose-${name}`, value)),
    ...Object.entries(spec.settings).map(([name, value]) => argument(name, value)),
  ];
}
