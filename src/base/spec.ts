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

/** A container's own test of its health, in Docker's form. Times are milliseconds. */
export interface Healthcheck {
  /** Absent where only the times of the image's own test are changed. */
  test?: string[] | undefined;
  interval?: number | undefined;
  timeout?: number | undefined;
}

/** How a port of the container is published. */
export interface Binding {
  target: number;
  /** A port or a range. Absent for a free one. */
  published?: string | undefined;
  /** Absent for loopback. */
  address?: string | undefined;
  protocol?: string | undefined;
}

/** What only a Compose service or an entry of a `services:` block has. */
export interface Service {
  /** The administrator's password that the image's own variables give the first boot. */
  bootPassword?: string | undefined;
  containerName?: string | undefined;
  aliases: string[];
  healthcheck?: Healthcheck | undefined;
  /** The databases that it starts after, and whether each must be ready or need only have started. */
  after: Record<string, 'started' | 'ready'>;
  /** Whether it is ready when it has ended well. */
  oneShot?: boolean | undefined;
  /** The one-shot services that run between its migrations and its fixtures. */
  initialisers?: string[] | undefined;
  /** Folders that start empty, whatever the image has there. */
  emptied: string[];
  volumes: string[];
  /** Files that the description itself holds, by their path in the container. */
  texts: Record<string, string>;
  /** Fields of the Engine API's `Config` and `HostConfig`. */
  config: { User?: string; Labels?: Record<string, string> };
  hostConfig: object;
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
  credentials?: { username: string; password: string } | undefined;
  service?: Service | undefined;
  /** Absent when dbrig is to generate one. Empty for an open login. */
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
  entrypoint?: string[] | undefined;
  command: string[];
  tls?: boolean | undefined;
  files?: CopiedFiles | undefined;
  optionFiles?: OptionFile[] | undefined;
  /** Files that a snapshot holds, by their path in the container. */
  texts?: Record<string, string> | undefined;
  /** More folders in memory, with their mount options. */
  tmpfs?: Record<string, string> | undefined;
  ports?: number[] | undefined;
  bindings?: Binding[] | undefined;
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

/** Whether the server takes a login without a password. */
export function isOpen({ engine, password, adminPassword, env }: DatabaseSpec): boolean {
  return engine !== 'generic' && (password === '' || adminPassword === '' || env.POSTGRES_HOST_AUTH_METHOD === 'trust');
}
