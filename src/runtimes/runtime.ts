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
}

export interface State extends AsyncIterable<Uint8Array> {
  bytes: number;
}

export interface Launch extends Boot {
  /** Chosen and recorded before the start, so that whatever a killed run leaves can be found. */
  id: string;
  /** Kept with the server, for `Runtime.tenants`. */
  owner: string;
  /** What an earlier `capture` gave, when `restored`. It throws, perhaps only at its end, if it is damaged. */
  state?: State | undefined;
  /** Whether `capture` may be called. */
  capturing: boolean;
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
  /** Resolves when the server has ended by itself, never for a capture. It rejects when `signal` aborts. */
  exited(signal: AbortSignal): Promise<void>;
  /** Shuts the server down cleanly, hands its data to `keep`, and starts it again even if `keep` fails. */
  capture(keep: (state: AsyncIterable<Uint8Array>) => Promise<void>, task: Task): Promise<void>;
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
  /** Whether it was started from inside a container that no longer runs. */
  stranded: boolean;
}

/** Where servers run. The methods that take an id work from any later process, and for a server that is gone. */
export interface Runtime {
  name: RuntimeName;
  obtain(spec: DatabaseSpec, surroundings: Surroundings, task: Task): Promise<Program>;
  /** Saves what `Program.uncached` describes. It is slow, so it runs after the tests. */
  keep?(uncached: unknown, store: CacheStore, task: Task): Promise<void>;
  tenants(): Promise<Tenant[]>;
  condition(id: string): Promise<Condition | undefined>;
  log(id: string): Promise<string | undefined>;
  /** Runs a command in a server's container. Absent where servers have none. */
  execute?(containerId: string, command: string[], how: Execution): Promise<Outcome>;
  /** Removes the server and its data. */
  remove(id: string): Promise<void>;
}

export class PortTaken extends Failure {
  constructor(port: number, cause?: unknown) {
    super(`Port ${port} is taken.`, { hint: 'Stop what listens there, or leave "port" out to get a free one.', cause });
  }
}
