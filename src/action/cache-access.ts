export interface CacheAccess {
  readable: boolean;
  writable: boolean;
}

/** What the runner's variables allow. @actions/cache decides the same, but only once it is loaded, which is slow. */
export function cacheAccess(env: NodeJS.ProcessEnv): CacheAccess {
  const offered = Boolean(env.ACTIONS_CACHE_URL || (env.ACTIONS_CACHE_SERVICE_V2 && env.ACTIONS_RESULTS_URL));
  const mode = env.ACTIONS_CACHE_MODE?.trim().toLowerCase();
  const usable = offered && mode !== 'none';
  return { readable: usable && mode !== 'write-only', writable: usable && mode !== 'read' };
}
