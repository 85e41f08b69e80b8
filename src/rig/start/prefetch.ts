import { runtimeNamed } from '../../runtimes/index.ts';
import type { Runtime } from '../../runtimes/runtime.ts';

/** Fetches an image for a start that will follow. */
export const prefetchImage: NonNullable<Runtime['prefetch']> = async (wish, surroundings, task) =>
  (await runtimeNamed(surroundings.settings.runtime === 'native' ? 'native' : 'docker')).prefetch?.(
    wish,
    surroundings,
    task,
  );
