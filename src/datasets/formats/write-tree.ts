import { LIMITS } from '../limits.ts';
import { Literal, toJson, type Value } from '../value.ts';
import { tryJson } from './parse-json.ts';
import { flatText, type Sheet, type SheetColumn, type Writer } from './sheet.ts';

/** JSON allows these as they are, and YAML does not. */
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;
const PLAIN = /^[A-Za-z](?:[\w .@/-]*\w)?$/;
const YAML_WORD = /^(?:null|true|false|yes|no|on|off|y|n)$/i;
/** The levels of a file that lie around a value, and one to spare. */
const AROUND = 4;

const escaped = (json: string): string =>
  json.replace(UNPRINTABLE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const jsonText = (text: string): string => escaped(JSON.stringify(text));
const yamlText = (text: string): string => (PLAIN.test(text) && !YAML_WORD.test(text) ? text : jsonText(text));

/** JSON is written as a nested value where that loads back to the same text, and else as a string. */
function nested({ kind, isArray, type }: SheetColumn, text: string): string | undefined {
  if (kind !== 'json' || isArray || !/^[[{]/.test(text)) return undefined;
  const value = tryJson(`${'['.repeat(AROUND)}${text}${']'.repeat(AROUND)}`);
  const compact = value && toJson(value).slice(AROUND, -AROUND);
  return compact && (compact === text || type === 'jsonb') ? escaped(compact) : undefined;
}

function entriesOf({ columns }: Sheet, write: (text: string) => string): (row: Value[]) => string[] {
  const keys = columns.map(({ name }) => write(name));
  function scalar(column: SheetColumn, value: Value): string {
    if (value === null || value instanceof Literal) return toJson(value);
    const text = flatText(value);
    return nested(column, text) ?? write(text);
  }
  return (row) => columns.map((column, at) => `${keys[at]}: ${scalar(column, row[at] ?? null)}`);
}

export const yamlWriter: Writer = {
  ending: 'yml',
  limit: LIMITS.yamlSize,
  async *write(sheets) {
    if (sheets.length === 0) yield '{}\n';
    for (const sheet of sheets) {
      const entries = entriesOf(sheet, yamlText);
      let empty = true;
      yield `${yamlText(sheet.table)}:`;
      for await (const rows of sheet.rows()) {
        empty &&= rows.length === 0;
        yield rows.map((row) => `\n  - ${entries(row).join('\n    ')}`).join('');
      }
      yield empty ? ' []\n' : '\n';
    }
  },
};

export const jsonWriter: Writer = {
  ending: 'json',
  limit: LIMITS.jsonSize,
  async *write(sheets) {
    yield '{';
    for (const [index, sheet] of sheets.entries()) {
      const entries = entriesOf(sheet, jsonText);
      let written = 0;
      yield `${index > 0 ? ',' : ''}\n  ${jsonText(sheet.table)}: [`;
      for await (const rows of sheet.rows()) {
        yield rows.map((row) => `${written++ > 0 ? ',' : ''}\n    {${entries(row).join(', ')}}`).join('');
      }
      yield written > 0 ? '\n  ]' : ']';
    }
    yield '\n}\n';
  },
};
