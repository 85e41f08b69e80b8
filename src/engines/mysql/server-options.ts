import type { DatabaseSpec } from '../../base/spec.ts';

// docs/server-settings.md lists those that a test can notice.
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
  mysql: { 'innodb-redo-log-capacity': '16M', mysqlx: 'OFF', 'log-bin-trust-function-creators': '1' },
};

/** With `reset: true` the server counts each table's writes, and as little else as it can. */
const COUNTING: Record<string, string[]> = {
  mariadb: ['userstat=1'],
  mysql: [
    'performance-schema=ON',
    'performance-schema-instrument=%=OFF',
    'performance-schema-instrument=wait/io/table/sql/handler=COUNTED',
    ...['accounts', 'hosts', 'users', 'digests', 'error'].map((name) => `performance-schema-${name}-size=0`),
    ...['statements', 'stages', 'transactions', 'waits'].map(
      (name) => `performance-schema-events-${name}-history-long-size=0`,
    ),
  ],
};

const REDO_LOG = ['innodb-log-file', 'innodb-redo-log', 'innodb-dedicated-server'];

const RIVALS: Record<string, string[]> = {
  'character-set-server': ['character-set-server', 'collation-server'],
  'innodb-redo-log-capacity': REDO_LOG,
  'innodb-log-file-size': REDO_LOG,
};

export interface Default {
  /** It is "loose", since each version knows only some of them. */
  argument: string;
  /** It gives way to any option whose name starts with one of these. */
  rivals: string[];
}

const nameOf = (option: string): string =>
  option
    .replace(/^--|=.*/gs, '')
    .replaceAll('_', '-')
    .toLowerCase()
    .replace(/^(loose-)?(skip-|enable-|disable-)?/, '');

/** The defaults that neither `settings` nor one of these arguments speaks against. */
export function defaultsFor(spec: DatabaseSpec, args: string[] = []): Default[] {
  const chosen = [...Object.keys(spec.settings), ...args].map(nameOf);
  const usual = Object.entries({ ...SHARED, ...BY_ENGINE[spec.engine] }).map((pair) => pair.join('='));
  const rivalsOf = (name: string): string[] => RIVALS[name] ?? [name.replace(/^(performance-schema).*/, '$1')];
  return [...usual, ...((spec.reset && COUNTING[spec.engine]) || [])]
    .map((option) => ({ argument: `--loose-${option}`, rivals: rivalsOf(nameOf(option)) }))
    .filter(({ rivals }) => !rivals.some((rival) => chosen.some((name) => name.startsWith(rival))));
}

export function settingArguments({ settings }: DatabaseSpec): string[] {
  return Object.entries(settings).map(([name, value]) => (value === '' ? `--${name}` : `--${name}=${value}`));
}
