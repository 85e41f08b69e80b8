import type { ExportFormat } from '../../datasets/data-sets.ts';
import type { Sheet, Writer } from '../../datasets/formats/sheet.ts';
import { LIMITS } from '../../datasets/limits.ts';
import { exactText } from './documents.ts';
import type { Fields } from './extended-json.ts';

/** What goes around and between the items of a list or mapping, and what stands for one with none. */
interface Marks {
  open: string;
  between: string;
  close: string;
  empty: string;
}

export interface Format {
  ending: string;
  limit: number;
  document(fields: Fields): string;
  /** A document's text as an item of a list. */
  item(text: string, indent: string): string;
  list(indent: string): Marks;
  key(collection: string): string;
  mapping: Marks;
}

const yamlKey = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : exactText(name));

export const FORMATS: Partial<Record<ExportFormat, Format>> = {
  json: {
    ending: 'json',
    limit: LIMITS.jsonSize,
    document: exactText,
    item: (text, indent) => `${indent}  ${text}`,
    list: (indent) => ({ open: '[\n', between: ',\n', close: `\n${indent}]`, empty: '[]' }),
    key: (collection) => `  ${exactText(collection)}: `,
    mapping: { open: '{\n', between: ',\n', close: '\n}', empty: '{}' },
  },
  yaml: {
    ending: 'yml',
    limit: LIMITS.yamlSize,
    document: (fields) => Array.from(fields, ([name, value]) => `${yamlKey(name)}: ${exactText(value)}`).join('\n'),
    item: (text, indent) => `${indent}- ${text.replaceAll('\n', `\n${indent}  `)}`,
    list: (indent) => ({ open: '', between: '\n', close: '', empty: `${indent}[]` }),
    key: (collection) => `${yamlKey(collection)}:\n`,
    mapping: { open: '', between: '\n', close: '', empty: '{}' },
  },
};

async function* listText(sheet: Sheet, format: Format, indent: string): AsyncIterable<string> {
  const { open, between, close, empty } = format.list(indent);
  let started = false;
  for await (const rows of sheet.rows()) {
    yield (started ? between : open) + rows.map(([text]) => format.item(String(text), indent)).join(between);
    started = true;
  }
  yield started ? close : empty;
}

async function* mappingText(sheets: Sheet[], format: Format): AsyncIterable<string> {
  const { open, between, close, empty } = format.mapping;
  for (const [index, sheet] of sheets.entries()) {
    yield (index > 0 ? between : open) + format.key(sheet.table);
    yield* listText(sheet, format, '  ');
  }
  yield sheets.length > 0 ? close : empty;
}

/** Writes sheets whose rows each hold the text of a document. With `separately`, a file has one collection. */
export function writerOf(format: Format, separately: boolean): Writer {
  return {
    ending: format.ending,
    limit: format.limit,
    async *write(sheets) {
      const [first] = sheets;
      // A number at the start of a file's name would be taken for its place in the order.
      yield* separately && first && !/^\d/.test(first.table)
        ? listText(first, format, '')
        : mappingText(sheets, format);
      yield '\n';
    },
  };
}
