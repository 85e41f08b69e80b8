import { SaxesParser } from 'saxes';
import { Failure } from '../../base/errors.ts';
import { readBytes } from '../../text/bytes.ts';
import { readText } from '../../text/read.ts';
import { checkSize, LIMITS } from '../limits.ts';
import { type Part, type ReadContext, textOptions } from '../part.ts';
import { type Defaults, defaultsIn, externalDtd } from './dtd.ts';
import { ESCAPED_BRACKET, XmlTables } from './xml-tables.ts';

const ENTITY_HINT = 'Write & as &amp;. Entities that a DTD declares are not expanded.';

async function declaredEncoding(file: string): Promise<string | undefined> {
  for await (const head of readBytes(file)) {
    const name = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(head.toString('latin1', 0, 200))?.[1];
    // Editors leave a UTF declaration in place when they save in something else, and real UTF shows itself.
    return name && !/^utf/i.test(name) ? name : undefined;
  }
  return undefined;
}

/**
 * `&#91;null]` is how an export keeps the text "[null]" apart from NULL, and `&#1;` how it keeps a control character.
 * saxes has no public way to see a character reference.
 */
function watchReferences(parser: SaxesParser): void {
  const internals = parser as unknown as { parseEntity(entity: string): string };
  const standard = internals.parseEntity.bind(parser);
  internals.parseEntity = (entity) => {
    const code = /^#(\d+|x[\da-fA-F]+)$/.test(entity) ? Number(`0${entity.slice(1)}`) : undefined;
    if (code === 0x5b) return ESCAPED_BRACKET;
    const isControl = code !== undefined && (code < 0x20 || code === 0xfffe || code === 0xffff);
    return isControl ? String.fromCharCode(code) : standard(entity);
  };
}

/** DbUnit's flat and full XML. Of a DTD only the defaults count: nothing is fetched and no entity is expanded. */
export async function readXml(file: string, context: ReadContext): Promise<Part[]> {
  const tables = new XmlTables(file);
  const parser = new SaxesParser();
  let skippedLines = 0;
  let lastElement = 0;
  let external = '';
  let defaults: Defaults | undefined;
  watchReferences(parser);
  parser.on('opentagstart', () => {
    // The parser has read one character past the name, which may have been a line break.
    tables.line = skippedLines + parser.line - (parser.column === 0 ? 1 : 0);
    lastElement = parser.position;
  });
  parser.on('doctype', (text) => {
    defaults = defaultsIn(text + external);
  });
  parser.on('opentag', ({ name, attributes }) => {
    const omitted = defaults?.get(name);
    tables.open(name, omitted ? { ...omitted, ...attributes } : attributes);
  });
  parser.on('closetag', () => tables.close());
  parser.on('text', (text) => tables.text(text));
  parser.on('cdata', (text) => tables.text(text));
  parser.on('error', (error) => {
    throw new Failure(`This is not valid XML: ${error.message.replace(/^\d+:\d+: /, '')}`, {
      place: { file, line: /unclosed/.test(error.message) ? tables.line : skippedLines + parser.line },
      hint: /entity|unclosed/.test(error.message) ? ENTITY_HINT : undefined,
    });
  });
  const options = textOptions(context);
  let length = 0;
  for await (let chunk of readText(file, {
    ...options,
    encoding: (await declaredEncoding(file)) ?? options.encoding,
  })) {
    context.signal.throwIfAborted();
    if (length === 0) {
      skippedLines += /^\s*/.exec(chunk)?.[0].match(/\n/g)?.length ?? 0;
      chunk = chunk.trimStart();
      external = await externalDtd(file, chunk, context);
    }
    parser.write(chunk);
    length += chunk.length;
    checkSize(
      length - lastElement,
      LIMITS.rowSize,
      'This element',
      { file, line: tables.line },
      'Look for a missing quote.',
    );
  }
  parser.close();
  return tables.parts();
}
