import type { CacheStore } from '../base/cache.ts';
import type { Access, Execution, Outcome } from '../base/database.ts';
import { Failure } from '../base/errors.ts';
import type { RuntimeName, Settings } from '../base/settings.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import type { Boot } from '../engines/container.ts';

/** The container that a job's steps run in, as the runner reports it. Under act both are empty. */
export interface JobContainer {
  id: string;
  network: string;
}

/** What a runtime needs from its surroundings to obtain and start servers. */
export interface Surroundings {
  settings: Settings;
  store: CacheStore;
  /** Keeps downloads between runs on one machine. */
  cacheDirectory: string;
  job?: JobContainer | undefined;
  /** Waits for an image or a cache entry that another process is fetching. */
  prefetched?: ((thing: string, task: Task) => Promise<string | undefined>) | undefined;
}

export interface State extends AsyncIterable<Uint8Array> {
  bytes: number;
}

export interface Launch extends Boot {
  /** Chosen and recorded before the start, so that whatever a killed run leaves can be found. */
  id: string;
  /** Kept with the server, for `Runtime.tenants`. */
  owner: string;
  /** An earlier server's data, when `restored`. It throws, perhaps only at its end, if it is damaged. */
  state?: State | undefined;
  /** Whether `stash` may be called. */
  capturing: boolean;
  /** What `Runtime.openNetwork` made. */
  network?: string | undefined;
  /** With `tls`, makes the server's files for these host names. */
  certify?: ((names: string[]) => Promise<Record<string, string>>) | undefined;
}

/** A copy of a server's data, which lies with the server until `Runtime.stashed` reads it. Plain JSON. */
export interface Stash {
  path: string;
  /** What an entry must leave out, relative to the data directory. */
  discard: string[];
  /** Whether scripts of the image, or of `files`, may have run at the first boot. */
  scripted: boolean;
}

/** A server that was started and may not be ready yet. It outlives this process. */
export interface Server {
  host: string;
  port: number;
  /** Empty where there is no container. */
  containerId: string;
  /** As in `Condition`. */
  startedAt?: string | undefined;
  access: Access;
  /** As in `ContainerPlan`. */
  administrator?: string | undefined;
  /** The folder that a stash holds, as the server sees it. Absent where dbrig itself tells the server its folders. */
  dataDirectory?: string | undefined;
  /** Resolves when the server has ended by itself, never for a stash. It rejects when `signal` aborts. */
  exited(signal: AbortSignal): Promise<void>;
  /**
   * Stops or pauses the server, as its engine says, copies its data aside, and lets it go on even if the copy fails or
   * takes longer than `patience` milliseconds.
   */
  stash(patience: number, task: Task): Promise<Stash>;
}

/** An image, or a set of binaries, that is ready to start. */
export interface Program {
  /** Differs whenever captured data could: the image's id or the binaries' version, and the platform. */
  identity: string;
  cacheHit: boolean;
  /** Whether its servers can be captured and restored. */
  restartable: boolean;
  /** Plain JSON for `Runtime.keep`, if the program is worth caching and was not found there. */
  uncached?: unknown;
  start(launch: Launch, task: Task): Promise<Server>;
}

export interface Condition {
  running: boolean;
  exitCode?: number | undefined;
  outOfMemory: boolean;
  /** Changes if someone restarts the container, which loses its data and its port. */
  startedAt?: string | undefined;
}

/** A server of any run of dbrig. */
export interface Tenant {
  id: string;
  owner: string;
  running: boolean;
  /** Whether it is the network of a run's servers. */
  isNetwork?: boolean;
  /** Whether it was started from inside a container that no longer runs. */
  stranded: boolean;
}

/** Where servers run. The methods that take an id work from any later process, and for a server that is gone. */
export interface Runtime {
  name: RuntimeName;
  obtain(spec: DatabaseSpec, surroundings: Surroundings, task: Task): Promise<Program>;
  /** Does the slow part of `obtain` early. Resolves to the image's digest if it fetched anything. */
  prefetch?(
    wish: Pick<DatabaseSpec, 'image' | 'platform'>,
    surroundings: Pick<Surroundings, 'settings' | 'store'>,
    task: Task,
  ): Promise<string | undefined>;
  /** Saves what `Program.uncached` describes. It is slow, so it runs after the tests. */
  keep?(uncached: unknown, store: CacheStore, task: Task): Promise<void>;
  tenants(): Promise<Tenant[]>;
  condition(id: string): Promise<Condition | undefined>;
  /** The present place in a server's log. */
  logMark(id: string): number;
  /** From the start, or from a mark. Absent if the server is gone. */
  log(id: string, mark?: number): Promise<AsyncIterable<Uint8Array> | undefined>;
  /** A stash as a tar archive of the data directory. Absent if the server is gone. */
  stashed(id: string, stash: Stash, signal: AbortSignal): Promise<AsyncIterable<Uint8Array> | undefined>;
  /** Runs a command in a server's container. Absent where servers have none. */
  execute?(containerId: string, command: string[], how: Execution): Promise<Outcome>;
  /** Makes the network on which a start's servers answer to their names. Absent where servers have none. */
  openNetwork?(name: string, owner: string, job: JobContainer | undefined, task: Task): Promise<void>;
  /** Others' containers are detached from it, and stay. */
  removeNetwork?(name: string): Promise<void>;
  /** Removes the server and its data. */
  remove(id: string): Promise<void>;
}

export class PortTaken extends Failure {
  constructor(port: number, cause?: unknown) {
    super(`Port ${port} is taken.`, { hint: 'Stop what listens there, or leave "port" out to get a free one.', cause });
  }
}
