import { Failure } from '../../base/errors.ts';
import { count } from '../../base/format.ts';
import { readText, type TextOptions } from '../../text/read.ts';
import { type Part, type ReadContext, type Row, tableOfFile, textOptions } from '../part.ts';
import { type CsvHeader, findHeader } from './csv-header.ts';
import { CsvParser, type CsvRecord } from './csv-parser.ts';
import { escapedTsvParser, isEscapedTsv, mayBeEscaped } from './escaped-tsv.ts';

const HEAD_SIZE = 256_000;

async function readHead(file: string, options: TextOptions): Promise<string> {
  let head = '';
  for await (const chunk of readText(file, options)) {
    head += chunk;
    if (head.length > HEAD_SIZE) break;
  }
  return head;
}

/** Drops the fields that have no heading, as a trailing delimiter or an empty column leaves them. */
function toRow({ line, values }: CsvRecord, { names, dialect }: CsvHeader, file: string): Row {
  const stray = values.findIndex((value, index) => !names[index] && value?.trim());
  if (stray === -1 && values.length > names.findLastIndex(Boolean)) {
    return { line, values: values.filter((_, index) => names[index]) };
  }
  const problem =
    stray !== -1 && stray < names.length
      ? `Field ${stray + 1} of this row has a value, but no heading.`
      : `This row has ${count(values.length, 'field')}, but the header has ${names.length}.`;
  throw new Failure(problem, {
    place: { file, line },
    hint: `Fields are separated by ${JSON.stringify(dialect.delimiter)}. Quote values that hold it, or set \`delimiter\`.`,
  });
}

async function* readRows(
  file: string,
  header: CsvHeader,
  options: TextOptions,
  signal: AbortSignal,
  escaped: boolean,
): AsyncIterable<Row[]> {
  const parser = escaped
    ? escapedTsvParser(file, header.line, header.names.length)
    : new CsvParser(file, header.dialect);
  const width = header.names.every(Boolean) ? header.names.length : -1;
  const toRows = (records: CsvRecord[]): Row[] =>
    records.map((record) => (record.values.length === width ? record : toRow(record, header, file)));
  let skip: RegExp | undefined = new RegExp(`^(?:[^\\r\\n]*(?:\\r\\n|\\r(?=[^\\n])|\\n)){${header.line}}`);
  let start = '';
  for await (let chunk of readText(file, options)) {
    signal.throwIfAborted();
    if (skip) {
      start += chunk;
      if (!skip.test(start)) continue;
      // A title is not CSV and may hold a stray quote, so only its line breaks reach the parser.
      chunk = start.replace(skip, '\n'.repeat(header.line));
      skip = undefined;
    }
    yield toRows(parser.push(chunk));
  }
  yield toRows(parser.push('', true));
}

/** One table, named after the file. */
export async function readCsv(file: string, context: ReadContext): Promise<Part[]> {
  const table = tableOfFile(file, context);
  const head = await readHead(file, textOptions(context));
  const columns = context.columnsOf?.(table) ?? [];
  const header = findHeader(file, head, columns, context.reading.delimiter);
  if (!header && head.replace(/[\s,;]/g, '')) throw new Failure('This file has no header line.', { place: { file } });
  if (!header) {
    context.reporter.warn('This file is empty, so it stands for a table without rows.', { file });
    return [{ table, place: { file }, columns: [], rows: () => [] }];
  }
  const isNumber = (name: string): boolean => /^\d+$/.test(name);
  if (columns.length > 0 && header.names.some(isNumber) && !header.namesColumns) {
    throw new Failure(`This file has no header line that names columns of ${table}.`, {
      place: { file },
      hint: `Its columns are ${columns.join(', ')}.`,
    });
  }
  // Reading the head has given any warning about the encoding.
  const options = textOptions({ ...context, reporter: { info() {}, warn() {}, debug() {} } });
  const isTsv = header.dialect.delimiter === '\t' || (header.names.length === 1 && /\.(tsv|tab)\b/i.test(file));
  const escaped = isTsv && (await isEscapedTsv(file, head, options));
  if (isTsv && !escaped && mayBeEscaped(head)) {
    context.reporter.warn(
      'Backslashes are read as they stand. They are escapes only in a file that has \\N for NULL.',
      { file },
    );
  }
  return [
    {
      table,
      dropsTime: header.dialect.nullWord === true,
      place: { file },
      columns: header.names.filter(Boolean).map((name) => ({ name, line: header.line })),
      rows: () => readRows(file, header, options, context.signal, escaped),
      localNumbers: header.dialect.delimiter === ';' ? 'likely' : 'possible',
    },
  ];
}
