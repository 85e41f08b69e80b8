import type { Inputs, Login, Resumption } from '../base/database.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Reporter, Task } from '../base/task.ts';
import type { SqlEngine } from '../sql/session.ts';

/** A file that the sources stand for. */
export interface Entry {
  path: string;
  /** The folder that the user named or, for a file named itself, the folder that holds it. */
  root: string;
  /** The last part of the path. */
  name: string;
  /** The path below `root`, with forward slashes. */
  relative: string;
  /** Whether the user named the file, directly or through a glob, and not only its folder. */
  named: boolean;
}

export interface Planning {
  engine: SqlEngine;
  spec: DatabaseSpec;
  reporter: Reporter;
}

export interface Plan extends Inputs {
  /** How many migrations will run. */
  count: number;
  pieces: Inputs[];
  /** `login` is asked for each new session, since keeping the data may restart the server. */
  apply(login: () => Login, task: Task, resumption?: Resumption): Promise<void>;
}

/** One tool's way of naming, ordering, running and recording migrations. */
export interface Layout {
  /** Whether a file shows that the folder is this tool's. `head` is the start of an SQL file's text. */
  recognises(entry: Entry, head: string): boolean;
  /** Whether a path that it recognises can be no other tool's, so that the file need not be read to tell. */
  needsOnlyPath?: boolean;
  /** Whether the tool has a use for a file that does not show whose it is. */
  accepts?(entry: Entry): boolean;
  plan(entries: Entry[], planning: Planning): Promise<Plan>;
}
