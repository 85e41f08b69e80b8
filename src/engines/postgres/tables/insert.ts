import type { Column } from '../../../datasets/tables/catalogue.ts';
import { type Cell, isRaw, nameList, Refusal, valueLists } from '../../../datasets/tables/session.ts';
import { quoteText } from '../../../sql/quoting/postgres.ts';
import type { Statement } from '../../../sql/session.ts';
import type { PostgresTable } from './catalogue.ts';

const PIECE_ROWS = 500;
const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const NEVER_SPECIAL = ['integer', 'decimal', 'boolean', 'date', 'time', 'timestamp'];

export function literal(_column: Column, text: string): string {
  if (text.includes('\0')) throw new Refusal('a value holds a zero byte, which PostgreSQL cannot keep in text.');
  return quoteText(text);
}

function copyData(columns: Column[], rows: Cell[][]): string {
  const isPlain = columns.map(({ kind, isArray }) => !isArray && NEVER_SPECIAL.includes(kind));
  const fields: string[] = [];
  const lines = rows.map((row) => {
    for (let at = 0; at < columns.length; at++) {
      const cell = row[at];
      if (typeof cell !== 'string') fields[at] = '\\N';
      else if (isPlain[at] || !SPECIAL.test(cell)) fields[at] = cell;
      else fields[at] = cell.replace(/[\\\t\n\r]/g, (mark) => ESCAPES[mark] ?? mark);
    }
    return fields.join('\t');
  });
  lines.push('');
  return lines.join('\n');
}

/** In pieces, so that the server works on the first while the next is written. */
async function* copyPieces(columns: Column[], rows: Cell[][]): AsyncIterable<string> {
  for (let at = 0; at < rows.length; at += PIECE_ROWS) yield copyData(columns, rows.slice(at, at + PIECE_ROWS));
}

/** COPY where it will do. Only INSERT lets some rows, and not others, take a column's default. */
export function insertion(table: PostgresTable, columns: Column[], rows: Cell[][]): Statement {
  if (columns.length === 0) return { text: `INSERT INTO ${table.sql} SELECT FROM generate_series(1, ${rows.length})` };
  const target = `${table.sql} (${nameList(columns)})`;
  const needsDefault = columns.some(({ hasDefault }, at) => hasDefault && rows.some((row) => row[at] === undefined));
  if (table.takesCopy && !needsDefault && !rows[0]?.some(isRaw))
    return { text: `COPY ${target} FROM STDIN`, data: { line: 1, chunks: copyPieces(columns, rows) } };
  const given = columns.flatMap((_, at) => (rows.some((row) => row[at] !== undefined) ? [at] : []));
  // With OVERRIDING, older servers take DEFAULT in an identity column for NULL, so such a column is left out.
  if (given.length < columns.length) {
    const pick = <T>(items: T[]): T[] => given.map((at) => items[at] as T);
    return insertion(table, pick(columns), rows.map(pick));
  }
  const overriding = table.isOld === false ? 'OVERRIDING SYSTEM VALUE' : '';
  return { text: `INSERT INTO ${target} ${overriding} VALUES ${valueLists({ literal }, columns, rows)}` };
}
