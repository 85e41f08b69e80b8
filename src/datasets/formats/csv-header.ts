import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { looseName } from '../part.ts';
import { type CsvDialect, CsvParser } from './csv-parser.ts';

export interface CsvHeader {
  dialect: CsvDialect;
  line: number;
  /** One for each field. A column without a heading has an empty one. */
  names: string[];
  /** At least one of the names is a column of the table. */
  namesColumns: boolean;
}

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_TITLE_LINES = 50;

function fieldsOf(text: string, delimiter: string): string[] {
  try {
    const [record] = new CsvParser('', { delimiter, spaced: true }).push(text, true);
    return record?.values.map((value) => value?.trim() ?? '') ?? [];
  } catch {
    // Quotes that make no sense with this delimiter rule it out.
    return [];
  }
}

function dialectOf(file: string, text: string, delimiter: string): CsvDialect {
  const [first = '', ...others] = text.split(delimiter).filter(Boolean);
  const spaced = others.length > 0 && !first.startsWith(' ') && others.every((name) => name.startsWith(' '));
  const fromDbUnit = existsSync(join(dirname(file), 'table-ordering.txt'));
  return { delimiter, spaced, nullWord: fromDbUnit, backslashes: fromDbUnit && spaced };
}

/**
 * Finds the header and the delimiter together: they are the line and the character that give the most of the table's
 * column names. Failing any, the first line that has several fields is taken.
 */
export function findHeader(
  file: string,
  head: string,
  columns: readonly string[],
  setting: string | undefined,
): CsvHeader | undefined {
  const lines = head.split(/\r\n?|\n/, MOST_TITLE_LINES);
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(lines[0] ?? '')?.[1];
  const usual = /\.(tsv|tab)(\.gz)?$/i.test(file) ? ['\t', ...DELIMITERS] : DELIMITERS;
  const delimiters = declared ? [declared] : setting ? [setting, ...usual] : usual;
  const known = new Set(columns.map(looseName));
  let best: (Omit<CsvHeader, 'dialect'> & { score: number; text: string; delimiter: string }) | undefined;
  for (const [index, text] of lines.entries()) {
    if (index === 0 && declared) continue;
    for (const delimiter of delimiters) {
      const names = fieldsOf(text, delimiter);
      const given = names.filter(Boolean);
      const matches = new Set(given.map(looseName).filter((name) => known.has(name))).size;
      const score = matches > 0 ? matches + 2 : Math.min(given.length, 2);
      if (score > (best?.score ?? 0))
        best = { score, text, delimiter, names, namesColumns: matches > 0, line: index + 1 };
    }
  }
  const crlf = /^[^\n]*\r\n/.test(head);
  return (
    best && {
      dialect: { ...dialectOf(file, best.text, best.delimiter), crlf },
      line: best.line,
      names: best.names,
      namesColumns: best.namesColumns,
    }
  );
}
