import { Failure } from './errors.ts';
import type { DatabaseSpec } from './spec.ts';
import type { Task } from './task.ts';

/** What a client needs to connect. */
export interface Login {
  host: string;
  port: number;
  database: string;
  username: string;
  password: string;
}

/** Ways into a running server other than its first port. Only the process that started the server has them. */
export interface Access {
  /** The exported port for each port of the server. */
  ports: Record<number, number>;
  log(): Promise<string>;
}

export interface Execution {
  signal: AbortSignal;
  input?: AsyncIterable<string> | string[];
  /** Otherwise only the end of a long output is kept. */
  wholeOutput?: boolean;
}

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

export class NoSuchCommand extends Failure {}

/** A database whose server runs. Both logins name the same database and share one password. */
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

/** Work on a database that was planned, and checked as far as it can be, before any server started. */
export interface Step {
  /** Every file that shapes the result, in order. Names and contents go into the state cache's key. */
  files: string[];
  /** Anything else that shapes it and is not in the spec, such as substituted environment variables. */
  values?: Record<string, string>;
  run(database: Database, task: Task): Promise<void>;
}
