// Tab-separated text as `dbrig sql`, PostgreSQL's COPY and MySQL's INTO OUTFILE write it: backslashes escape, and a quote is
// an ordinary character. Only `\N`, its NULL, tells it from a spreadsheet's.
import { readText, type TextOptions } from '../../text/read.ts';
import { checkSize, LIMITS } from '../limits.ts';
import type { CsvRecord } from './csv-parser.ts';

const NULL_FIELD = /[\t\n]\\N(?=[\t\r\n])/;
const QUOTED_FIELD = /(?<=[\t\n])"[^"]*(?:""[^"]*)*"(?=[\t\r\n])/g;
const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', b: '\b', f: '\f', v: '\v', 0: '\0' };

/** `head` is the start of the file. */
export async function isEscapedTsv(file: string, head: string, options: TextOptions): Promise<boolean> {
  // An export may have it inside a quoted value.
  if (NULL_FIELD.test(`${head}\n`)) return NULL_FIELD.test(`${head}\n`.replace(QUOTED_FIELD, ''));
  let recent = '';
  for await (const chunk of readText(file, options)) {
    recent = recent.slice(-3) + chunk;
    if (NULL_FIELD.test(recent)) return true;
  }
  return NULL_FIELD.test(`${recent}\n`);
}

/** Whether a file without `\N` has backslashes, each of which could be such an escape. */
export const mayBeEscaped = (head: string): boolean =>
  head.includes('\\') && !head.replace(/\\[\\tnr]/g, '').includes('\\');

function contentOf(field: string): string | null {
  if (!field.includes('\\')) return field;
  return field === '\\N' ? null : field.replace(/\\(.)/gs, (_, mark: string) => ESCAPES[mark] ?? mark);
}

/** Has the interface of `CsvParser`. `skipped` lines come before the rows. */
export function escapedTsvParser(
  file: string,
  skipped: number,
  width: number,
): { push(chunk: string, last?: boolean): CsvRecord[] } {
  let [held, line] = ['', 0];
  return {
    push(chunk, last = false) {
      const lines = (held + chunk).split(/\r?\n/);
      held = lines.pop() ?? '';
      if (last && held) lines.push(held);
      checkSize(held.length, LIMITS.rowSize, 'This row', { file, line: line + 1 }, 'A line feed ends each row.');
      return lines.flatMap((text) =>
        ++line <= skipped || (text === '' && width > 1) ? [] : [{ line, values: text.split('\t').map(contentOf) }],
      );
    },
  };
}
