import type { Login } from '../base/database.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Reporter, Task } from '../base/task.ts';
import type { SqlEngine } from '../sql/session.ts';

/** A file that the sources stand for. */
export interface Entry {
  path: string;
  /** The last part of the path. */
  name: string;
  /** The path below the folder that the user named, with forward slashes. For a file named itself, its name. */
  relative: string;
  /** Whether the user named the file, directly or through a glob, and not only its folder. */
  named: boolean;
}

export interface Planning {
  engine: SqlEngine;
  spec: DatabaseSpec;
  reporter: Reporter;
}

export interface Plan {
  /** How many migrations will run. */
  count: number;
  files: string[];
  values?: Record<string, string>;
  apply(login: Login, task: Task): Promise<void>;
}

/** One tool's way of naming, ordering, running and recording migrations. */
export interface Layout {
  /** Whether a file shows that the folder is this tool's. `head` gives the start of an SQL file's text. */
  recognises(entry: Entry, head: () => Promise<string>): boolean | Promise<boolean>;
  plan(entries: Entry[], planning: Planning): Promise<Plan>;
}
