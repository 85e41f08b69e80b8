import type { ReadingOptions } from '../../base/spec.ts';
import { Literal, toJson, type Value } from '../value.ts';
import type { ValueType } from '../values/convert.ts';

export interface SheetColumn extends ValueType {
  name: string;
  type: string;
  hasDefault: boolean;
}

/** One table's rows, on their way to a file. */
export interface Sheet {
  table: string;
  columns: SheetColumn[];
  rows(): AsyncIterable<Value[][]>;
}

export interface Writer {
  ending: string;
  oneTable?: boolean;
  /** The most that the format's reader takes, in millions of characters. */
  limit?: number;
  write(sheets: Sheet[], reading: ReadingOptions): AsyncIterable<string>;
}

/** A value for a format that has only text. */
export function flatText(value: NonNullable<Value>): string {
  if (typeof value === 'string') return value;
  if (value instanceof Literal) return value.text;
  return Buffer.isBuffer(value) ? `0x${value.toString('hex')}` : toJson(value);
}
