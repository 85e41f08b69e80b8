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
  /** Replaced, before the plan is applied, by one that knows the database. */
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

/** The weakest of reasons for a layout. */
export const BY_NAME = 'of its name';

/** The project that a folder of migrations lies in. */
export interface Project {
  /** The name of the nearest manifest, if it is one of these and matches. */
  declares(names: string[], pattern: RegExp): string | undefined;
}

/** One tool's way of naming, ordering, running and recording migrations. */
export interface Layout {
  /** A line that only this tool's files have, anywhere in them. */
  marker?: RegExp;
  /** Why a file's name, or a file of the tool's own beside it, shows that it is this tool's. */
  recognises?(entry: Entry): string | undefined;
  /** For names that other tools use too: why this one is likely. It counts only if nothing is recognised. */
  suspects?(entry: Entry, project: Project): string | undefined;
  /** Whether the tool has a use for a file that does not show whose it is. */
  accepts?(entry: Entry): boolean;
  /** Whether the tool runs a file for its name alone, even if that name or its folder speaks of undoing. */
  runs?(entry: Entry): boolean;
  plan(entries: Entry[], planning: Planning): Promise<Plan>;
}
