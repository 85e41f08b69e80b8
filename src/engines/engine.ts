import type { Login } from '../base/database.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { DataSets } from '../datasets/data-sets.ts';
import type {
  Administration,
  Baseline,
  Contents,
  Copies,
  Fixtures,
  Queries,
  Scripts,
  Snapshots,
} from './capabilities.ts';
import type { Boot, ContainerPlan, ImageFacts } from './container.ts';
import type { Native } from './native.ts';
import type { ServiceRules } from './service.ts';
import type { Witness } from './witness.ts';

export interface Urls {
  url: string;
  /** `url` without its parameters, for a driver that rejects them. */
  plainUrl?: string;
  jdbcUrl?: string;
  r2dbcUrl?: string;
  /** What else its clients need. Each becomes an output, a variable and a field of templates. */
  details?: Record<string, string>;
}

/** A command in a server's container, with what logs it in. */
export interface ClientPlan {
  words: string[];
  /** Other names of the program, which are tried first. */
  aliases?: string[];
  env?: Record<string, string>;
  /** Files for a home folder of its own, by their paths there. */
  home?: Record<string, string>;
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
  defaults?: Partial<Pick<DatabaseSpec, 'database' | 'username' | 'password' | 'storage'>>;
  /** Which of the user's files go into `spec.optionFiles`, and where the image looks for more such files. */
  optionFiles?: { names: RegExp; folder: string };
  symptoms?: Symptoms;
  check?(spec: DatabaseSpec): Objection | undefined;
  service?: ServiceRules;
  /** `facts` are what `Administration.facts` found, once the server runs. */
  urls(login: Login, spec: DatabaseSpec, facts?: Record<string, string>): Urls;
  presets: Record<string, Preset>;
  container(boot: Boot, image: ImageFacts): ContainerPlan;
  /** Logs in a command of its image, or its interactive client if there are no `words`. */
  client?(words: string[], login: Login): ClientPlan;
  native?(): Promise<Native>;
  administration(): Promise<Administration>;
  scripts?(): Promise<Scripts>;
  fixtures?(): Promise<Fixtures>;
  queries?(): Promise<Queries>;
  dataSets?(): Promise<DataSets>;
  baseline?(): Promise<Baseline>;
  copies?(): Promise<Copies>;
  witness?(): Promise<Witness>;
  contents?(): Promise<Contents>;
  snapshots?(): Promise<Snapshots>;
}
