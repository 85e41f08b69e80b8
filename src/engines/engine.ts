import type { Login } from '../base/database.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { DataSets } from '../datasets/data-sets.ts';
import type { Administration, Baseline, Copies, Fixtures, Queries, Scripts } from './capabilities.ts';
import type { Boot, ContainerPlan, ImageFacts } from './container.ts';
import type { Native } from './native.ts';

export interface Urls {
  url: string;
  /** `url` without its parameters, for a driver that rejects them. */
  plainUrl?: string;
  jdbcUrl?: string;
  r2dbcUrl?: string;
}

/** The variables that one framework or client reads. */
export type Preset = (connection: Login & Urls) => Record<string, string>;

/** Why an engine cannot honour the value of a configuration key. */
export interface Objection {
  key: string;
  message: string;
}

/** How an engine words trouble, in its log or its errors. */
export interface Symptoms {
  /** Its data has no more room, where it says so in other words than the operating system. */
  full?: RegExp;
  /** One of its processes was killed, and the server lives on. */
  processKilled?: RegExp;
}

/**
 * What a kind of server is. A descriptor imports no driver: each capability loads when it is asked for, and one that
 * the engine lacks is absent.
 */
export interface Engine {
  name: string;
  title: string;
  /** Matches the last part of the names of its images. */
  images?: RegExp;
  /** The configuration keys that it honours, besides those that every engine does. */
  keys: readonly string[];
  administrator: string;
  /** Values for keys whose usual default does not suit it. */
  defaults?: Partial<Pick<DatabaseSpec, 'database' | 'username' | 'storage'>>;
  /** Which of the user's files go into `spec.optionFiles`, and where the image looks for more such files. */
  optionFiles?: { names: RegExp; folder: string };
  symptoms?: Symptoms;
  check?(spec: DatabaseSpec): Objection | undefined;
  urls(login: Login, spec: DatabaseSpec): Urls;
  presets: Record<string, Preset>;
  container(boot: Boot, image: ImageFacts): ContainerPlan;
  native?(): Promise<Native>;
  administration(): Promise<Administration>;
  scripts?(): Promise<Scripts>;
  fixtures?(): Promise<Fixtures>;
  queries?(): Promise<Queries>;
  dataSets?(): Promise<DataSets>;
  baseline?(): Promise<Baseline>;
  copies?(): Promise<Copies>;
}
