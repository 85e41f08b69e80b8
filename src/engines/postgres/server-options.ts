import type { DatabaseSpec } from '../../base/spec.ts';

const NOT_DURABLE = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off' };
// These stand or fall together: the server refuses WAL senders and archiving at the minimal level.
const LEAST_WAL = { wal_level: 'minimal', max_wal_senders: '0' };
const NEEDS_WAL = /wal[_-]level|max[_-]wal[_-]senders|archive[_-]mode|summarize[_-]wal|config[_-]file/i;
// From version 12. They keep empty WAL segments out of memory and out of a captured state.
const NO_SPARE_WAL = { wal_recycle: 'off', wal_init_zero: 'off' };

export function settingArguments(settings: Record<string, string>): string[] {
  return Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}

/** `-c name=value` arguments: fast and not durable, unless the spec says otherwise. `major` is 0 where unknown. */
export function serverOptions(spec: DatabaseSpec, major: number): string[] {
  const needsWal = [...Object.keys(spec.settings), ...spec.command].some((text) => NEEDS_WAL.test(text));
  const settings = {
    ...NOT_DURABLE,
    ...(needsWal ? {} : LEAST_WAL),
    ...(major >= 12 ? NO_SPARE_WAL : {}),
    // Each worker of a parallel test run brings a pool of its own.
    max_connections: '300',
    ...spec.settings,
  };
  return settingArguments(settings);
}

/** Options for `initdb`. Small WAL segments make a small captured state. */
export function initdbOptions(major: number): string[] {
  return ['--no-sync', ...(major >= 11 ? ['--wal-segsize=2'] : [])];
}
