import { dirname } from 'node:path';
import { looseName } from '../part.ts';
import { isDbUnitFolder } from '../table-ordering.ts';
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
  const fromDbUnit = delimiter === ',' && isDbUnitFolder(dirname(file));
  return { delimiter, spaced: spaced || fromDbUnit, nullWord: isDbUnitFolder(dirname(file)), backslashes: fromDbUnit };
}

/** `known` holds loose names. */
export function mostlyNames(names: string[], known: Set<string>): boolean {
  const given = names.filter(Boolean).map(looseName);
  return given.length > 0 && 2 * given.filter((name) => known.has(name)).length >= given.length;
}

/**
 * Finds the header and the delimiter together: they are the first line that mostly names columns of the table, or else
 * the one that names the most. Failing any, the first line that has several fields is taken.
 */
export function findHeader(
  file: string,
  head: string,
  columns: readonly string[],
  setting: string | undefined,
): CsvHeader | undefined {
  const lines = head.split(/\r\n?|\n/, MOST_TITLE_LINES);
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(lines[0] ?? '')?.[1];
  const usual = /\.(tsv|tab)(\.(?:gz|xz|zst))?$/i.test(file) ? ['\t', ...DELIMITERS] : DELIMITERS;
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
    if (best?.line === index + 1 && mostlyNames(best.names, known)) break;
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
