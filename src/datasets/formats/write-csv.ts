import { Literal, type Value } from '../value.ts';
import { flatText, type Writer } from './sheet.ts';

/** What would end a field under any delimiter, or be read as NULL, padding or a byte-order mark. */
const NEEDS_QUOTES = /[",;|\p{Cc}]|^\s|\s$|^(?:|\[null\]|\\N|null)$/u;

export function csvWriter(delimiter: string, ending: string): Writer {
  return {
    ending,
    oneTable: true,
    async *write(sheets, reading) {
      function field(value: Value): string {
        if (value === null) return '';
        const local = value instanceof Literal && reading.decimalMark === ',';
        const text = local ? value.text.replace('.', ',') : flatText(value);
        const quote = NEEDS_QUOTES.test(text) || text.includes(reading.delimiter ?? delimiter);
        return quote ? `"${text.replaceAll('"', '""')}"` : text;
      }
      // A row of nothing but empty fields would be skipped as a blank line.
      const line = (row: Value[]): string =>
        `${row.every((value) => value === null) ? '[null]' : ''}${row.map(field).join(delimiter)}\n`;
      for (const sheet of sheets) {
        yield line(sheet.columns.map(({ name }) => name));
        for await (const rows of sheet.rows()) yield rows.map(line).join('');
      }
    },
  };
}
