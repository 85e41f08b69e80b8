import { Failure, type Place } from './errors.ts';
import type { DatabaseSpec, Healthcheck } from './spec.ts';
import type { Task } from './task.ts';

/** What a client needs to connect. */
export interface Login {
  host: string;
  port: number;
  database: string;
  username: string;
  password: string;
  /** With `tls`, the certificate of the authority that signed the server's. */
  caFile?: string | undefined;
}

/** Ways into a running server other than its first port. Only the process that started the server has them. */
export interface Access {
  /** The exported port for each port of the server. */
  ports: Record<number, number>;
  log(): Promise<string>;
  /** The service's, or else the image's. */
  healthcheck?: Healthcheck | undefined;
}

export interface Execution {
  signal: AbortSignal;
  input?: AsyncIterable<string | Uint8Array> | (string | Uint8Array)[] | undefined;
  /** Otherwise only the end of a long output is kept. */
  wholeOutput?: boolean;
  /** Takes the standard output as it comes, which the outcome then lacks. */
  onOutput?(chunk: Buffer): void;
  onErrors?(chunk: Buffer): void;
  env?: Record<string, string>;
  /** Gives the command a terminal of this one's size, which merges its two outputs. */
  terminal?: NodeJS.WriteStream | undefined;
}

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

export class NoSuchCommand extends Failure {}

/** A database whose server runs. Both logins name the same database. */
export interface Database {
  spec: DatabaseSpec;
  /** The exported account. */
  user: Login;
  /** The engine's own administrator. */
  admin: Login;
  access?: Access | undefined;
  /** Runs a command in the server's container, if it has one. */
  execute?: ((command: string[], how: Execution) => Promise<Outcome>) | undefined;
}

/** What shapes the result of some work. It goes into the state cache's keys. */
export interface Inputs {
  /** Every file, loaded or only consulted, in order. Names and contents count. */
  files: string[];
  /** Anything else that is not in the spec, such as substituted environment variables. */
  values?: Record<string, string> | undefined;
}

/** Lets a step go on from cached data, and leave data for a later start to go on from. */
export interface Resumption {
  /** How many of the step's first pieces the data holds already. */
  done: number;
  /**
   * Keeps the data as the result of the first `count` pieces. A step calls it at most once, with no session open, and
   * only where a new session would go on exactly as its own would have, whatever files follow.
   */
  reached(count: number): Promise<void>;
}

/** Work on a database that was planned, and checked as far as it can be, before any server started. */
export interface Step extends Inputs {
  /**
   * The work that it does first, in order. Two steps whose first n pieces have equal inputs have equal data after
   * those, history included.
   */
  pieces?: Inputs[] | undefined;
  run(database: Database, task: Task, resumption?: Resumption): Promise<void>;
  /** After `run`: where it took a value from the clock, so that its result is of this start alone. */
  readClock?(): Place | undefined;
}
