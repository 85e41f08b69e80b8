import { basename } from 'node:path';
import { Failure, type Place } from '../base/errors.ts';
import type { ReadingOptions } from '../base/spec.ts';
import type { Task } from '../base/task.ts';
import type { TextOptions } from '../text/read.ts';
import { LIMITS } from './limits.ts';
import type { Value } from './value.ts';

/** Values in the order of the part's columns. A column that the row leaves out is undefined. */
export interface Row {
  line: number;
  values: (Value | undefined)[];
}

/** The rows that one file gives one table. */
export interface Part {
  /** The table's name as the file spells it. */
  table: string;
  place: Place;
  /** Every column that any row gives, and the line that first does. */
  columns: { name: string; line: number }[];
  /** Reads the rows, a few at a time. It may be called again. */
  rows(): AsyncIterable<Row[]> | Iterable<Row[]>;
  /** In CSV, `1.234` may have a thousands point. It is `likely` where commas do not separate fields. */
  localNumbers?: 'possible' | 'likely';
  /** Flat XML writes NULL by leaving the attribute out. */
  omitsNulls?: boolean;
  /** It is in one of DbUnit's formats, in which a date may have a time of day. */
  dropsTime?: boolean;
}

export interface ReadContext extends Task {
  reading: ReadingOptions;
  /** The columns of the table with this name, if it exists. They tell a header from a title, and a label from a table. */
  columnsOf?(table: string): readonly string[] | undefined;
}

export function textOptions({ reading, reporter }: ReadContext): TextOptions {
  return { encoding: reading.encoding, fallback: { encoding: 'windows-1252', reporter } };
}

/** What is left of a name when case, padding and the spelling of gaps between words are ignored. */
export function looseName(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

/** Escapes what a file name cannot hold, or what would hide the file, as `tableOfFile` reads it. */
export function fileNameOf(table: string): string {
  return table.replace(/^\.|[/\\:*?"<>|%\p{Cc}]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** `users` for `users.csv`, and for `01_users.csv` unless a table has that whole name. */
export function tableOfFile(file: string, context: ReadContext): string {
  const name = basename(file)
    .replace(/\.[^.]+(\.(?:gz|xz|zst))?$/i, '')
    .replace(/(%[0-9A-F]{2})+/g, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString());
  return context.columnsOf?.(name) ? name : name.replace(/^\d+[-_. ]+(?=.)/, '');
}

/** Senses columns from rows that each name their own. */
export class ColumnList {
  readonly columns: Part['columns'] = [];
  readonly #indexes = new Map<string, number>();

  indexOf(name: string, file: string, line: number): number {
    const known = this.#indexes.get(name);
    if (known !== undefined) return known;
    if (this.columns.length === LIMITS.columns) {
      throw new Failure(`This table has more than the limit of ${LIMITS.columns} columns.`, { place: { file, line } });
    }
    this.#indexes.set(name, this.columns.length);
    return this.columns.push({ name, line }) - 1;
  }
}
