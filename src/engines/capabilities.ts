import type { Database, Login, Step } from '../base/database.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Reporter, Task } from '../base/task.ts';
import type { TableChanges, TableCounts } from '../datasets/diff.ts';

/** Checks that a server answers, and gives a new one what the spec asks for. */
export interface Administration {
  /**
   * Resolves once an authenticated query has succeeded over TCP. It is called again and again while a server starts:
   * a `Failure` ends the wait at once, and any other error means "not yet".
   */
  probe(login: Login, signal: AbortSignal, database: Database): Promise<void>;
  /** The login that a server answers to after its first boot, before `setUp`. */
  firstLogin(database: Database, bootPassword: string): Login;
  /** Creates the database, its user and its schemas. `bootPassword` is the administrator's until then. */
  setUp?(database: Database, bootPassword: string, task: Task): Promise<void>;
  /** What only the running server can tell `Engine.urls`. */
  facts?(database: Database, task: Task): Promise<Record<string, string>>;
  capturing?: Capturing;
}

/** A server before any script of this start has run. */
export interface Survey {
  /** The absolute paths of the folders that hold its data. */
  folders: string[];
  /** Whatever `volatile` needs in order to tell what scripts changed. */
  settings: Record<string, string>;
}

/** What the state cache needs to know from a running server. */
export interface Capturing {
  /** For a server that starts on its data no sooner than it initialises, so that only the seeded state pays. */
  seededOnly?: boolean;
  survey(database: Database, task: Task): Promise<Survey>;
  /** Names anything that the server would lose or gain by a restart, which rules out caching its state. */
  volatile(database: Database, before: Survey, task: Task): Promise<string | undefined>;
  /**
   * For a server that is paused, not stopped: keeps its files whole while `copy` runs. Resolves to notes, in plain JSON,
   * on what the files lack.
   */
  hold?(database: Database, copy: () => Promise<void>, task: Task): Promise<unknown>;
  /** Gives a restored server what `hold` noted. */
  revive?(database: Database, notes: unknown, task: Task): Promise<void>;
}

export interface Scripts {
  /** `spec.init`, run as the administrator. */
  planInit(spec: DatabaseSpec, reporter: Reporter): Promise<Step>;
  /** `spec.migrations`, run as the user. */
  planMigrations(spec: DatabaseSpec, reporter: Reporter): Promise<Step>;
}

export interface Fixtures {
  /** `spec.fixtures`, which insert and so keep the rows that migrations seeded. */
  planFixtures(spec: DatabaseSpec, reporter: Reporter): Promise<Step>;
}

/** The rows of one statement, as the server's text. `columns` is empty for a statement that returns none. */
export interface QueryResult {
  columns: string[];
  rows: (string | null)[][];
  /** What a client printed, where the rows are only its lines. */
  text?: string;
}

export interface Queries {
  query(database: Database, text: string, task: Task): Promise<QueryResult[]>;
}

/** The seeded state, kept in the server but outside the user's database, so that cached data holds it too. */
export interface Baseline {
  /** Runs once, after fixtures. With `spec.reset` it also installs `dbrig_reset()`. */
  record(database: Database, task: Task): Promise<void>;
  /** Runs when a server starts again from captured data, if a restart loses anything that `record` set up. */
  resume?(database: Database, task: Task): Promise<void>;
  /** Returns the schema and data of `name`, the database itself or a copy, to the seeded state. */
  restore(database: Database, name: string, task: Task): Promise<void>;
}

export interface Copies {
  /** Creates `name` in the seeded state, open to the same user. Fails if it exists. */
  clone(database: Database, name: string, task: Task): Promise<void>;
}

export type { TableCounts };

/** Compares a database with its seeded state. Each lists only the tables that differ. */
export interface Contents {
  diff(database: Database, name: string, task: Task): Promise<TableChanges[]>;
  /** For the database itself, and without holding any rows. */
  count(database: Database, task: Task): Promise<TableCounts[]>;
}

/** A database as bytes that any build of the server takes back. */
export interface Snapshots {
  /** Writes the database `name`, or without one the seeded state. Resolves to plain JSON for `load`. */
  dump(database: Database, name: string | undefined, write: (chunk: Buffer) => void, task: Task): Promise<unknown>;
  /** Replaces the database `name`. `content` and `notes` are a stranger's: they may reach only the server's container. */
  load(database: Database, name: string, content: Buffer, notes: unknown, task: Task): Promise<void>;
}
