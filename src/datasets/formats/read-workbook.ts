import { readFileSync, statSync } from 'node:fs';
import * as XLSX from '@e965/xlsx';
import { Unzip, UnzipInflate } from 'fflate';
import { Failure, messageOf, type Place } from '../../base/errors.ts';
import { checkSize, LIMITS } from '../limits.ts';
import { looseName, type Part, type ReadContext, type Row } from '../part.ts';
import { Literal, type Value } from '../value.ts';
import { plainNumber } from '../values/numbers.ts';
import { mostlyNames } from './csv-header.ts';

const MOST_TITLE_ROWS = 50;
/** DbUnit writes a date as milliseconds since 1970, in this format. */
const MILLISECONDS = '#'.repeat(20);
const DAY_MS = 86_400_000;
const STEP_BYTES = 16_384;
const SIZE_HINT = 'Split it, or use CSV or XML, which may have any size.';

/** Counts what a zip really unpacks to, since its directory may lie. */
function checkUnpackedSize(bytes: Buffer, file: string): void {
  let size = 0;
  const zip = new Unzip((part) => {
    part.ondata = (_error, chunk): void => {
      size += chunk?.length ?? 0;
    };
    part.start();
  });
  zip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    zip.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    checkSize(size, LIMITS.workbookSize, 'This workbook, unpacked,', { file }, SIZE_HINT);
  }
}

function open(file: string): XLSX.WorkBook {
  checkSize(statSync(file).size, LIMITS.workbookSize, 'This workbook', { file }, SIZE_HINT);
  const bytes = readFileSync(file);
  try {
    const mark = bytes.toString('hex', 0, 4);
    // The library would guess at any other file, as CSV or HTML.
    if (mark !== '504b0304' && mark !== 'd0cf11e0') throw new Error('it is neither .xlsx nor .xls inside');
    if (mark === '504b0304') checkUnpackedSize(bytes, file);
    return XLSX.read(bytes, { cellNF: true, cellHTML: false, sheetStubs: true, WTF: false });
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    throw new Failure(`This workbook cannot be read: ${messageOf(cause)}.`, { place: { file }, cause });
  }
}

const spelled = (milliseconds: number): string =>
  new Date(milliseconds)
    .toJSON()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');

function numberValue({ v, z = 'General', w = '' }: XLSX.CellObject, from1904: boolean): Value {
  const number = Number(v);
  if (z === MILLISECONDS) return spelled(number);
  if (XLSX.SSF.is_date(z)) {
    // The 1900 system has a 29 February 1900.
    const days = from1904 ? number - 24_107 : number - (number < 61 ? 25_568 : 25_569);
    const text = spelled(Math.round(days * DAY_MS));
    return number < 1 && !/[yd]/i.test(String(z)) ? text.slice(11) : text.replace(' 00:00:00', '');
  }
  return new Literal(z !== 'General' && z !== '@' && /^-?\d+(\.\d+)?$/.test(w) ? w : plainNumber(String(number)));
}

function contentOf(cell: XLSX.CellObject, from1904: boolean, where: () => [string, Place]): Value {
  if (cell.t === 'e' || (cell.f && (cell.t === 'z' || cell.v === undefined))) {
    const [name, place] = where();
    throw new Failure(
      `${name} holds ${cell.t === 'e' ? `the error ${cell.w}` : 'a formula that was saved without its result'}.`,
      { place },
    );
  }
  if (cell.t === 'z') return null;
  if (cell.t === 'n') return numberValue(cell, from1904);
  return cell.t === 'b' ? new Literal(String(cell.v)) : String(cell.v);
}

/** The rows that hold anything. A sheet may claim a million rows and have few cells. */
function rowsOf(sheet: XLSX.WorkSheet, name: string, from1904: boolean, file: string): Row[] {
  const rows = new Map<number, Row>();
  for (const address of Object.keys(sheet).filter((key) => !key.startsWith('!'))) {
    const { r, c } = XLSX.utils.decode_cell(address);
    const value = contentOf(sheet[address], from1904, () => [`The cell ${name}!${address}`, { file, line: r + 1 }]);
    if (value === null) continue;
    const row = rows.get(r) ?? { line: r + 1, values: [] };
    rows.set(r, row);
    row.values[c] = value;
  }
  return [...rows.values()]
    .filter(({ values }) => values.some((value) => value !== ''))
    .sort((a, b) => a.line - b.line);
}

const namesIn = ({ values }: Row): string[] =>
  Array.from(values, (value) => (value instanceof Literal ? value.text : String(value ?? '').trim()));

function partOf(table: string, rows: Row[], file: string, context: ReadContext): Part {
  const known = new Set(context.columnsOf?.(table)?.map(looseName));
  const at = Math.max(
    rows.slice(0, MOST_TITLE_ROWS).findIndex((row) => mostlyNames(namesIn(row), known)),
    0,
  );
  const header = rows[at] ?? { line: 1, values: [] };
  const names = namesIn(header);
  // As in DbUnit, a blank heading ends the table, and what is beside it is notes.
  const first = Math.max(names.findIndex(Boolean), 0);
  const end = [...names, ''].indexOf('', first);
  const lost = names.slice(end).find((name) => known.has(looseName(name)));
  if (lost)
    context.reporter.warn(`The column ${lost} of ${table} is not read, because a blank heading comes before it.`, {
      file,
      line: header.line,
    });
  const data = rows
    .slice(at + 1)
    .map(({ line, values }) => ({
      line,
      values: Array.from({ length: end - first }, (_, column) => values[first + column] ?? null),
    }))
    .filter(({ values }) => values.some((value) => value !== null));
  const columns = names.slice(first, end).map((name) => ({ name, line: header.line }));
  return { table, place: { file }, columns, rows: () => [data], dropsTime: true };
}

/** Each sheet is the table of its name. */
export async function readWorkbook(file: string, context: ReadContext): Promise<Part[]> {
  const { SheetNames, Sheets, Workbook } = open(file);
  return SheetNames.flatMap((name) => {
    const sheet = Sheets[name];
    if (!sheet) throw new Failure(`The sheet ${name} is damaged.`, { place: { file } });
    const rows = rowsOf(sheet, name, Boolean(Workbook?.WBProps?.date1904), file);
    // Spreadsheet programs add blank sheets of their own.
    return rows.length === 0 && !context.columnsOf?.(name) ? [] : [partOf(name, rows, file, context)];
  });
}
