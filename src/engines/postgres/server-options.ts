export function settingArguments(settings: Record<string, string>): string[] {
  return Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}

/** Options for `initdb`. `major` is 0 where unknown. */
export function initdbOptions(major: number): string[] {
  // -N is --no-sync, which 9.6 spells otherwise. Small WAL segments make a small captured state.
  return ['-N', ...(major >= 11 ? ['--wal-segsize=2'] : [])];
}
