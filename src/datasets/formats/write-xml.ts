import type { Value } from '../value.ts';
import { toBase64 } from '../values/binary.ts';
import { flatText, type Sheet, type Writer } from './sheet.ts';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const ESCAPED = /[&<>"\p{Cc}\u2028\ufffe\uffff]|^\[(?=(?:null|NULL)\]$)/gu;
const LETTER = String.raw`A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff`;
const NOT_IN_NAMES = new RegExp(String.raw`^[^${LETTER}]|[^${LETTER}\d.-]|_(?=x[\dA-F]{4})`, 'g');

/** SQL/XML's spelling of what an XML name cannot hold. */
const escapeUnit = (unit: string): string => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
const xmlName = (name: string): string => name.replace(NOT_IN_NAMES, escapeUnit);
/** These two names belong to the format. */
const elementName = ({ table }: Sheet): string => xmlName(table).replace(/^(?:t(?=able$)|d(?=ataset$))/, escapeUnit);

function attributeText(value: Value): string {
  if (value === null) return '[null]';
  const text = Buffer.isBuffer(value) ? toBase64(value) : flatText(value);
  return text.replace(ESCAPED, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}

/** Without a DTD, DbUnit takes a table's columns from its first row, and drops any that is NULL there. */
function doctype(sheets: Sheet[]): string {
  const declarations = sheets.map((sheet) => {
    const attributes = sheet.columns.map(({ name }) => ` ${xmlName(name)} CDATA #IMPLIED`).join('');
    return `  <!ELEMENT ${elementName(sheet)} EMPTY>\n  <!ATTLIST ${elementName(sheet)}${attributes}>\n`;
  });
  const content = sheets.length > 0 ? `(${sheets.map((sheet) => `${elementName(sheet)}*`).join(', ')})` : 'EMPTY';
  return `<!DOCTYPE dataset [\n  <!ELEMENT dataset ${content}>\n${declarations.join('')}]>\n`;
}

async function* elementsOf(sheet: Sheet): AsyncIterable<string> {
  const element = elementName(sheet);
  const columns = sheet.columns.map(({ name, hasDefault }) => ({ name: xmlName(name), hasDefault }));
  function line(row: Value[]): string {
    // NULL is left out, as DbUnit expects, unless that would mean the default or an empty table.
    const allNull = row.every((value) => value === null);
    const attributes = columns.map(({ name, hasDefault }, at) =>
      row[at] !== null || hasDefault || allNull ? ` ${name}="${attributeText(row[at] ?? null)}"` : '',
    );
    return `  <${element}${attributes.join('')}/>\n`;
  }
  let empty = true;
  for await (const rows of sheet.rows()) {
    empty &&= rows.length === 0;
    yield rows.map(line).join('');
  }
  if (empty) yield `  <${element}/>\n`;
}

/** DbUnit's flat XML. */
export const xmlWriter: Writer = {
  ending: 'xml',
  async *write(sheets) {
    yield `<?xml version="1.0" encoding="UTF-8"?>\n${doctype(sheets)}<dataset>\n`;
    for (const sheet of sheets) yield* elementsOf(sheet);
    yield '</dataset>\n';
  },
};
