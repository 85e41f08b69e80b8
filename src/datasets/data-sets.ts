import type { Database } from '../base/database.ts';
import type { Source } from '../base/files.ts';
import type { ReadingOptions } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import type { TableDifference } from './differences.ts';

export const LOAD_MODES = ['clean-insert', 'insert', 'upsert', 'update', 'delete', 'delete-all'] as const;
export type LoadMode = (typeof LOAD_MODES)[number];

export const EXPORT_FORMATS = ['xml', 'yaml', 'json', 'csv', 'tsv'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface LoadOptions {
  mode: LoadMode;
  reading: ReadingOptions;
}

export interface VerifyOptions {
  reading: ReadingOptions;
  /** Whether a table may hold other rows too. */
  contains?: boolean | undefined;
  ignoreColumns?: string[] | undefined;
}

/** A table, and the query that gives its rows if only some are wanted. */
export interface Selection {
  table: string;
  query?: string | undefined;
}

/** One file, a folder with a file for each table, or a function that takes the text. */
export type Destination = { file: string } | { folder: string } | { write(text: string): Promise<void> };

export interface ExportOptions {
  /** None means every table that holds the user's data. */
  selections: Selection[];
  format: ExportFormat;
  destination: Destination;
  /** The settings under which the files must load back. */
  reading: ReadingOptions;
}

export interface Totals {
  tables: number;
  rows: number;
}

export interface Verdict extends Totals {
  /** One entry for each table that differs. */
  differences: TableDifference[];
}

/** What `dbrig load`, `dbrig verify` and `dbrig export` ask of an engine. */
export interface DataSets {
  load(database: Database, sources: Source[], options: LoadOptions, task: Task): Promise<Totals>;
  verify(database: Database, sources: Source[], options: VerifyOptions, task: Task): Promise<Verdict>;
  export(database: Database, options: ExportOptions, task: Task): Promise<Totals>;
}
