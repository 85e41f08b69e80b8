import type { CacheStore } from '../base/cache.ts';
import type { Reporter } from '../base/task.ts';
import type { JobContainer, Surroundings } from '../runtimes/runtime.ts';

export type { JobContainer };

/** The report of one phase of one database. Those of several databases are open at once. */
export interface Section extends Reporter {
  close(): void;
}

export interface Journal extends Reporter {
  open(database: string, phase: string): Section;
  /** Called with each generated password before anything can print it. */
  mask(secret: string): void;
}

/** How long servers are meant to live: as long as this process, as the workflow's job, or until `down`. */
export type Lifetime = 'process' | 'job' | 'open';

/** What a shell, the action or the CLI, gives the life cycle. */
export interface Host {
  /** Holds the record of what runs, and its logs. No other rig uses it. */
  stateDirectory: string;
  lifetime: Lifetime;
  cacheDirectory: string;
  store: CacheStore;
  journal: Journal;
  signal: AbortSignal;
  job?: JobContainer | undefined;
  prefetched?: Surroundings['prefetched'];
}
