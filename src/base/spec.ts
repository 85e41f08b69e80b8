import type { Source } from './files.ts';
import type { LayoutName } from './layouts.ts';
import type { TreeEntry } from './tree.ts';

export const CONVENTIONS = ['rider', 'testfixtures'] as const;

/** Settles what a file leaves ambiguous. The config keys and flags have the same names, in kebab case. */
export interface ReadingOptions {
  /** The encoding of files that do not mark their own. */
  encoding?: string | undefined;
  dateOrder?: 'dmy' | 'mdy' | 'ymd' | undefined;
  decimalMark?: '.' | ',' | undefined;
  /** The field separator of CSV files. */
  delimiter?: string | undefined;
  /** The tool whose markers have their meaning in data sets. */
  conventions?: (typeof CONVENTIONS)[number] | undefined;
}

/** An image that a Dockerfile takes from outside itself. */
export interface BaseImage {
  image: string;
  /** Before variables were replaced. */
  written: string;
  line: number;
}

export interface Build {
  context: string;
  /** The Dockerfile: its path, its name in the context that is sent, and its text. */
  file: string;
  name: string;
  text: string;
  /** The patterns of .dockerignore. */
  ignore: string[];
  args: Record<string, string>;
  target?: string | undefined;
  bases: BaseImage[];
  /** The line of each instruction. */
  steps: number[];
  /** Whether the context and the base images alone decide what is built. */
  reproducible: boolean;
  /** Of all that goes into the build besides the base images, wherever the context lies. */
  digest: string;
}

export interface CopiedFiles {
  /** Named from the container's root. */
  entries: TreeEntry[];
  digest: string;
}

/** A file of server options, such as a my.cnf. One in a build's context has no `path` in the container. */
export interface OptionFile {
  path?: string | undefined;
  text: string;
}

/** When a generic server is ready. Every condition that is given must hold. */
export interface Wait {
  port?: number[];
  log?: string;
  times?: number;
  http?: { path?: string; port?: number; status?: number };
  command?: string[];
}

/** One database as the user described it: checked, with defaults filled in and paths resolved. Plain JSON. */
export interface DatabaseSpec {
  name: string;
  engine: string;
  /** With `build`, the image that the built one descends from. */
  image: string;
  build?: Build | undefined;
  /** The image's platform, such as `linux/amd64`. */
  platform?: string | undefined;
  database: string;
  username: string;
  /** Absent when dbrig is to generate one. */
  password?: string | undefined;
  /** Absent where the administrator has the user's. */
  adminPassword?: string | undefined;
  port?: number | undefined;
  superuser: boolean;
  schemas: string[];
  /** More databases in the server, empty and the user's. */
  extraDatabases?: string[] | undefined;
  init: Source[];
  migrations: Source[];
  layout?: LayoutName | undefined;
  /** `table` or `schema.table`, in place of the layout's own. */
  historyTable?: string | undefined;
  placeholders: Record<string, string> | false;
  migrateCommand?: string | undefined;
  cacheKeyFiles: Source[];
  fixtures: Source[];
  reading: ReadingOptions;
  settings: Record<string, string>;
  env: Record<string, string>;
  command: string[];
  files?: CopiedFiles | undefined;
  optionFiles?: OptionFile[] | undefined;
  /** More folders in memory, with their mount options. */
  tmpfs?: Record<string, string> | undefined;
  ports?: number[] | undefined;
  wait?: Wait | undefined;
  client?: string[] | undefined;
  /** Templates, for an engine that has no URLs of its own. */
  url?: string | undefined;
  jdbcUrl?: string | undefined;
  /** Added to the JDBC URL as they are. */
  jdbcParameters?: Record<string, string> | undefined;
  storage: 'memory' | 'disk';
  /** The most bytes that data in memory may take. */
  storageLimit?: number | undefined;
  reset: boolean;
  copies: number;
  export: Record<string, string>;
  /** The folder that relative paths started from, and where `migrate-command` runs. */
  directory: string;
}

export function copyNames({ database, copies }: DatabaseSpec): string[] {
  return Array.from({ length: copies }, (_, index) => `${database}_${index + 1}`);
}
