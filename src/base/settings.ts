import type { Place } from './errors.ts';
import type { DatabaseSpec } from './spec.ts';

export const RUNTIMES = ['docker', 'native'] as const;
export type RuntimeName = (typeof RUNTIMES)[number];

export const LONGEST_TIMER_MS = 2 ** 31 - 1;

export type Occasion = 'on-failure' | 'always' | 'never';

export const isDue = (occasion: Occasion, failed: boolean): boolean =>
  occasion === 'always' || (occasion === 'on-failure' && failed);

/** The choices that hold for all databases of a run. Plain JSON. */
export interface Settings {
  runtime: RuntimeName | 'auto';
  cacheImages: boolean | 'fallback';
  cacheState: boolean | 'read-only';
  /** Milliseconds after which a cached state is stale. */
  cacheMaxAge: number;
  /** Milliseconds that one phase of one database may take, or that a download may stall. */
  timeout: number;
  presets: string[];
  logs: Occasion;
  snapshot: Occasion;
  /** The most bytes that a snapshot's files may take together. */
  snapshotLimit: number;
}

export interface Config {
  specs: DatabaseSpec[];
  settings: Settings;
  /** What the description asks for in vain, where that cannot change a result. */
  warnings?: Warning[] | undefined;
}

export interface Warning {
  message: string;
  place: Place;
}
