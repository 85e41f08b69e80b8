import { basename } from 'node:path';
import { Failure, UsageError } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { ExportOptions, Selection, Totals } from '../data-sets.ts';
import { writeFiles } from '../destination.ts';
import type { Sheet, Writer } from '../formats/sheet.ts';
import { csvWriter } from '../formats/write-csv.ts';
import { jsonWriter, yamlWriter } from '../formats/write-tree.ts';
import { xmlWriter } from '../formats/write-xml.ts';
import { fileNameOf, tableOfFile } from '../part.ts';
import { JSON_NUMBER, Literal, type Value } from '../value.ts';
import { type Column, columnNames, labelOf, parentsFirst, type Table, tableNames } from './catalogue.ts';
import { Refusal, type TableSession } from './session.ts';

const WRITERS: Record<ExportOptions['format'], Writer> = {
  xml: xmlWriter,
  yaml: yamlWriter,
  json: jsonWriter,
  csv: csvWriter(',', 'csv'),
  tsv: csvWriter('\t', 'tsv'),
};

function fileValue({ kind, isArray }: Column, text: string | null | undefined): Value {
  if (text === null || text === undefined || isArray) return text ?? null;
  if (kind === 'binary') return Buffer.from(text.slice(2), 'hex');
  const isNumber = (kind === 'integer' || kind === 'decimal' || kind === 'flag') && JSON_NUMBER.test(text);
  return isNumber || kind === 'boolean' ? new Literal(text) : text;
}

async function sheetOf(session: TableSession, table: Table, query: string | undefined): Promise<Sheet> {
  const explain = (cause: unknown): never => {
    if (!(cause instanceof Refusal)) throw cause;
    throw new Failure(`The query for ${labelOf(table)} fails: ${cause.message}`, { hint: cause.hint, cause });
  };
  const from = query === undefined ? `${table.from} q` : `(${query.replace(/[;\s]+$/, '')}\n) q`;
  const names =
    query === undefined ? undefined : await session.describe(`SELECT * FROM ${from} LIMIT 0`).catch(explain);
  const columnNamed = columnNames(table);
  const columns = (names?.map((name) => columnNamed(name)) ?? table.columns).filter((column) => !column.isGenerated);
  const key = table.keys.find((candidate) => candidate.every((column) => columns.includes(column)));
  const list = columns.map((column) => session.textOf(column, `q.${column.sql}`)).join();
  const order = key ? `ORDER BY ${key.map(({ sql }) => `q.${sql}`).join()}` : '';
  return {
    table: labelOf(table),
    columns,
    async *rows() {
      try {
        for await (const rows of session.stream(`SELECT ${list} FROM ${from} ${order}`)) {
          yield rows.map((row) => columns.map((column, at) => fileValue(column, row[at])));
        }
      } catch (error) {
        explain(error);
      }
    },
  };
}

async function sheetsOf(session: TableSession, selections: Selection[]): Promise<Sheet[]> {
  const catalogue = await session.catalogue();
  const names = tableNames(catalogue);
  const queries = new Map<Table, string | undefined>();
  for (const { table: name, query } of selections) {
    const table = names.get(name);
    if (queries.has(table)) throw new UsageError(`${labelOf(table)} is named twice. Join its queries with UNION.`);
    queries.set(table, query);
  }
  const tables = selections.length > 0 ? [...queries.keys()] : catalogue.tables.filter((table) => table.holdsData);
  const sheets: Sheet[] = [];
  // Other tools load tables in the file's order.
  for (const table of parentsFirst(tables, catalogue.foreignKeys)) {
    sheets.push(await sheetOf(session, table, queries.get(table)));
  }
  return sheets;
}

function checkSingle(sheets: Sheet[], writer: Writer, { destination, reading }: ExportOptions, task: Task): void {
  if (!writer.oneTable || 'folder' in destination) return;
  const [sheet, other] = sheets;
  if (!sheet || other) {
    const hint = 'Name one table, or a folder with --output.';
    throw new UsageError(`A ${writer.ending.toUpperCase()} file holds one table, not ${sheets.length}.`, { hint });
  }
  if (!('file' in destination) || tableOfFile(destination.file, { ...task, reading }) === sheet.table) return;
  const name = `${fileNameOf(sheet.table)}.${writer.ending}`;
  if (basename(destination.file) !== name) task.reporter.warn(`To load it back, name this file ${name}.`, destination);
}

export async function exportTables(session: TableSession, options: ExportOptions, task: Task): Promise<Totals> {
  const writer = WRITERS[options.format];
  await session.beginReading();
  const sheets = await sheetsOf(session, options.selections);
  checkSingle(sheets, writer, options, task);
  const totals = { tables: sheets.length, rows: 0 };
  const counted = sheets.map((sheet) => ({
    ...sheet,
    async *rows() {
      for await (const rows of sheet.rows()) {
        totals.rows += rows.length;
        yield rows;
      }
    },
  }));
  await writeFiles(counted, writer, options);
  return totals;
}
