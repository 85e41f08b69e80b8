import type { Source } from './files.ts';

export const LAYOUTS = ['plain', 'flyway', 'golang-migrate', 'dbmate', 'goose', 'prisma', 'drizzle'] as const;
export type LayoutName = (typeof LAYOUTS)[number];

/** Settles what a file leaves ambiguous. The config keys and flags have the same names, in kebab case. */
export interface ReadingOptions {
  /** The encoding of files that do not mark their own. */
  encoding?: string | undefined;
  dateOrder?: 'dmy' | 'mdy' | 'ymd' | undefined;
  decimalMark?: '.' | ',' | undefined;
  /** The field separator of CSV files. */
  delimiter?: string | undefined;
}

/** One database as the user described it: checked, with defaults filled in and paths resolved. Plain JSON. */
export interface DatabaseSpec {
  name: string;
  engine: string;
  image: string;
  database: string;
  username: string;
  /** Absent when dbrig is to generate one. */
  password?: string | undefined;
  port?: number | undefined;
  superuser: boolean;
  schemas: string[];
  init: Source[];
  migrations: Source[];
  layout?: LayoutName | undefined;
  placeholders: Record<string, string> | false;
  migrateCommand?: string | undefined;
  cacheKeyFiles: Source[];
  fixtures: Source[];
  reading: ReadingOptions;
  settings: Record<string, string>;
  env: Record<string, string>;
  command: string[];
  storage: 'memory' | 'disk';
  /** The most bytes that data in memory may take. */
  storageLimit?: number | undefined;
  reset: boolean;
  copies: number;
  export: Record<string, string>;
  /** The folder that relative paths started from, and where `migrate-command` runs. */
  directory: string;
}
