import type { Place } from '../../base/errors.ts';
import { Failure } from '../../base/errors.ts';
import type { ReadingOptions } from '../../base/spec.ts';
import type { Reporter, Task } from '../../base/task.ts';
import { readDataSet } from '../files.ts';
import type { Part, Row } from '../part.ts';
import { quoted, toJson, type Value } from '../value.ts';
import { type Converter, converterFor, type Kind } from '../values/convert.ts';
import { DATE_ORDERS, ordersFitting } from '../values/dates.ts';
import { patternOf, type Resolver, resolverFor } from '../values/markers.ts';
import { markShownBy } from '../values/numbers.ts';
import { Ambiguity, BadValue, type Spelling } from '../values/spelling.ts';
import { adviceOnRefused, adviceOnText } from '../values/stand-ins.ts';
import { type Column, columnNames, labelOf, type Table, type TableNames } from './catalogue.ts';
import type { Cell } from './session.ts';
import { isRaw } from './session.ts';

/** Cells are in the order of the bound part's columns. */
export interface BoundRow {
  line: number;
  cells: Cell[];
  /** For expected values that are patterns, whose cells are null. */
  patterns?: (RegExp | undefined)[] | undefined;
}

interface Field {
  column: Column;
  /** Where the file's rows have it, and where bound rows do. */
  from: number;
  to: number;
  convert: Converter;
  resolve: Resolver | undefined;
  /** It takes any text, and none has been warned of yet. */
  isWatched: boolean;
}

interface Binding {
  reading: ReadingOptions;
  reporter: Reporter;
  wanted(column: Column): boolean;
  /** Names of columns that are passed over, whether or not the table has them. */
  ignores?(name: string): boolean;
  /** Whether these are expected rows. */
  expected?: boolean;
  now: Date;
  onClock?: ((place: Place) => void) | undefined;
}

/** A file's rows for one table, read by the types of that table's columns. */
export class BoundPart {
  readonly part: Part;
  readonly table: Table;
  readonly columns: Column[] = [];
  readonly mayBeRaw: boolean;
  readonly #fields: Field[] = [];
  readonly #spelling: Spelling;
  readonly #reporter: Reporter;
  readonly #takesPatterns: boolean;

  constructor(part: Part, table: Table, binding: Binding) {
    const { reading, reporter, wanted, now, onClock } = binding;
    const clock = { now, onRead: () => onClock?.(part.place) };
    this.#takesPatterns = binding.expected === true && reading.conventions === 'rider';
    this.#reporter = reporter;
    this.part = part;
    this.mayBeRaw = reading.conventions === 'testfixtures';
    this.table = table;
    this.#spelling = {
      localNumbers: part.localNumbers,
      decimalMark: reading.decimalMark,
      dateOrder: reading.dateOrder ?? (reading.conventions === 'testfixtures' ? 'dmy' : undefined),
      dropsTime: part.dropsTime || reading.conventions !== undefined,
    };
    const columnNamed = columnNames(table);
    for (const [from, { name, line }] of part.columns.entries()) {
      if (binding.ignores?.(name)) continue;
      const column = columnNamed(name, { file: part.place.file, line });
      if (!wanted(column)) continue;
      if (!this.columns.includes(column)) this.columns.push(column);
      const convert = converterFor(column, this.#spelling);
      this.#fields.push({
        column,
        from,
        to: this.columns.indexOf(column),
        convert,
        resolve: resolverFor(column, reading, clock),
        isWatched: column.kind === 'text' && !reading.conventions,
      });
    }
  }

  async *rows(): AsyncIterable<BoundRow[]> {
    for await (const rows of this.part.rows()) {
      let bound: BoundRow[] | undefined;
      while (!bound) {
        try {
          bound = rows.map((row) => this.#bind(row));
        } catch (error) {
          if (!(error instanceof Failure && error.cause instanceof Ambiguity && (await this.#learn()))) throw error;
        }
      }
      yield bound;
    }
  }

  #bind({ line, values }: Row): BoundRow {
    const cells: Cell[] = new Array(this.columns.length);
    let patterns: BoundRow['patterns'];
    for (const field of this.#fields) {
      const { column, from, to, convert, resolve } = field;
      const value = values[from];
      if (value === undefined) continue;
      try {
        if (cells[to] !== undefined) throw new BadValue('is the second value that this row gives the column');
        const pattern = this.#takesPatterns && typeof value === 'string' && patternOf(value);
        if (pattern) patterns = Object.assign(patterns ?? [], { [to]: pattern });
        const meant = pattern ? null : resolve && typeof value === 'string' ? resolve(value) : value;
        cells[to] = meant === null || (meant !== value && isRaw(meant)) ? meant : convert(meant);
      } catch (error) {
        throw error instanceof BadValue ? this.#explain(error, column, value, line) : error;
      }
      if (field.isWatched) this.#watch(field, cells[to], line);
    }
    return { line, cells, patterns };
  }

  #watch(field: Field, cell: Cell, line: number): void {
    const advice = cell && adviceOnText(cell);
    if (!cell || !advice) return;
    field.isWatched = false;
    const message = `${labelOf(this.table)}.${field.column.name}: ${quoted(cell)} is read as that text. ${advice}`;
    this.#reporter.warn(message, { file: this.part.place.file, line });
  }

  #explain(cause: BadValue, column: Column, value: Value, line: number): Failure {
    const text = typeof value === 'string' ? value : toJson(value);
    return new Failure(`${labelOf(this.table)}.${column.name} (${column.type}): ${quoted(text)} ${cause.message}.`, {
      place: { file: this.part.place.file, line },
      hint: (/^is (code|not a pattern)/.test(cause.message) ? undefined : adviceOnRefused(text)) ?? cause.hint,
      cause,
    });
  }

  async *#textsOf(kinds: Kind[]): AsyncIterable<string[]> {
    const fields = this.#fields.filter(({ column }) => kinds.includes(column.kind));
    if (fields.length === 0) return;
    for await (const rows of this.part.rows()) {
      const values = rows.flatMap((row) => fields.map(({ from }) => row.values[from]));
      yield values.filter((value) => typeof value === 'string');
    }
  }

  /** Searches the rows for values that settle an ambiguous one. False when there is nothing left to learn. */
  async #learn(): Promise<boolean> {
    const spelling = this.#spelling;
    if (spelling.decimalMark === undefined) {
      spelling.decimalMark = null;
      for await (const texts of this.#textsOf(['integer', 'decimal'])) {
        const marks = new Set(texts.flatMap((text) => markShownBy(text) ?? []));
        if (marks.size === 1) [spelling.decimalMark] = marks;
        if (marks.size > 0) break;
      }
      return true;
    }
    if (spelling.fittingOrders) return false;
    let orders = DATE_ORDERS;
    for await (const texts of this.#textsOf(['date', 'timestamp'])) {
      for (const fitting of texts.map(ordersFitting))
        orders = orders.filter((order) => fitting?.includes(order) ?? true);
    }
    spelling.fittingOrders = orders;
    return true;
  }
}

export async function readParts(
  files: string[],
  names: TableNames,
  reading: ReadingOptions,
  task: Task,
): Promise<Part[]> {
  const columnsOf = (table: string): string[] | undefined => names.find(table)[0]?.columns.map(({ name }) => name);
  const parts: Part[] = [];
  for (const file of files) parts.push(...(await readDataSet(file, { ...task, reading, columnsOf })));
  return parts;
}

/** Each table's parts, in the order of the files. Any unknown name is an error. */
export function bindParts(parts: Part[], names: TableNames, binding: Binding): Map<Table, BoundPart[]> {
  const byTable = new Map<Table, BoundPart[]>();
  for (const part of parts) {
    const table = names.get(part.table, part.place);
    byTable.set(table, [...(byTable.get(table) ?? []), new BoundPart(part, table, binding)]);
  }
  return byTable;
}
