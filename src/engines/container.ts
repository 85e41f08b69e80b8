import type { DatabaseSpec, Healthcheck } from '../base/spec.ts';

/** What one start of a server is given. */
export interface Boot {
  spec: DatabaseSpec;
  password: string;
  /** The administrator's password on a first boot. Unless a service gives it, it needs no escaping. */
  bootPassword: string;
  /** Whether the data comes from the state cache, and so has an earlier run's password. */
  restored: boolean;
}

/** What an image says about itself. */
export interface ImageFacts {
  entrypoint: string[];
  command: string[];
  env: Record<string, string>;
  volumes: string[];
  /** Empty for root. */
  user: string;
  healthcheck?: Healthcheck | undefined;
}

export interface ContainerFile {
  path: string;
  content: string;
  mode: number;
}

/** The signal for a clean shutdown, or `STOP` for a server that is slow to restart and is only paused. */
export type StopSignal = 'INT' | 'TERM' | 'STOP';

/** How a server stops for the capture of its data, and starts on data that is already initialised. */
export interface Restart {
  /** The account that the image's entrypoint would run the server as. */
  user: string;
  stopSignal: StopSignal;
  /** Files to leave out of a capture, relative to the data directory. */
  discard: string[];
  /** For data of thousands of small files, in an image that starts as root and has `tar`, which is quicker with them. */
  unpackInside?: boolean;
  /**
   * For restored data: a file with this run's password, in the data directory. The server reads it through its
   * arguments, or `command` reads it on stdin before the server starts.
   */
  renewal?: { path: string; content: string; command?: string[] } | undefined;
}

export interface ContainerPlan {
  /** The first is the one that is exported as `port`. */
  ports: number[];
  /** Where the image has another than the engine's. */
  administrator?: string;
  /** The user's own `env` is laid over this. */
  env: Record<string, string>;
  /** Stands in for the user's `env`, where that is a template. */
  userEnv?: Record<string, string>;
  /** The arguments of the image's entrypoint. With `restart`, they begin with the server's executable. */
  command: string[];
  /** Shell commands that run first in the container, and may change those arguments, which are in "$@". */
  prelude?: string | undefined;
  /** Copied in before the start. */
  files?: ContainerFile[];
  /** The folder that is kept in memory, and captured. */
  dataDirectory?: string | undefined;
  /** Absent when the state cannot be cached. Needs `sh` in the image. */
  restart?: Restart | undefined;
}

/** The user's `command` may be the server's arguments alone, or start with its executable. */
export function splitCommand(command: string[], usual: string): { executable: string; rest: string[] } {
  const [first, ...rest] = command;
  return first === undefined || first.startsWith('-')
    ? { executable: usual, rest: command }
    : { executable: first, rest };
}
