import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type Scalar,
  type YAMLMap,
} from 'yaml';
import { Failure, type Place } from '../../base/errors.ts';
import { checkSize, LIMITS, tooDeep } from '../limits.ts';
import type { Part, ReadContext } from '../part.ts';
import { JSON_NUMBER, Literal, quoted, type Value } from '../value.ts';
import { partsOf, readLimited, type Tree } from './tree.ts';

const TAG = 'tag:yaml.org,2002:';
const TEMPLATE_KEY = /^([._]|x-|defaults?$)/i;
const TEMPLATE_HINT = 'Go and ERB templates are not expanded. Put text that starts with {{ in quotes.';
const SMALLEST_VALUE = 10;

function scalarValue({ source, type, tag }: Scalar.Parsed): Value {
  if (tag === `${TAG}binary` || tag === '!binary') return Buffer.from(source, 'base64');
  if (type !== 'PLAIN' || tag === `${TAG}str`) return source;
  if (/^(~|null|Null|NULL|)$/.test(source)) return null;
  return JSON_NUMBER.test(source) || /^(true|false)$/i.test(source) ? new Literal(source) : source;
}

/** Turns the parser's nodes into values. An alias shares its anchor's value, so expansion is counted but never done. */
class Builder {
  readonly tree: Tree = { documents: [], lines: new Map(), keyLines: new Map() };
  readonly #anchors = new Map<string, { value: Value; size: number; height: number }>();
  readonly #placeOf: (offset: number) => Place;
  #size = 0;
  #aliasSize = 0;
  #deepest = 0;

  constructor(placeOf: (offset: number) => Place) {
    this.#placeOf = placeOf;
  }

  #fail(node: ParsedNode, message: string, hint?: string): never {
    throw new Failure(message, { place: this.#placeOf(node.range[0]), hint });
  }

  #reach(node: ParsedNode, depth: number): void {
    if (depth > LIMITS.depth) throw tooDeep(this.#placeOf(node.range[0]));
    this.#deepest = Math.max(this.#deepest, depth);
  }

  build(node: ParsedNode | null, depth: number): Value {
    if (!node) return null;
    this.#reach(node, depth);
    if (!node.anchor) return this.#content(node, depth);
    const [size, deepest] = [this.#size, this.#deepest];
    this.#deepest = depth;
    const value = this.#content(node, depth);
    this.#anchors.set(node.anchor, { value, size: this.#size - size, height: this.#deepest - depth });
    this.#reach(node, deepest);
    return value;
  }

  #content(node: ParsedNode, depth: number): Value {
    this.#size += SMALLEST_VALUE;
    if (isAlias(node)) return this.#alias(node, node.source, depth);
    if (node.tag?.startsWith('!') && !['!', '!binary'].includes(node.tag)) {
      this.#fail(node, `The tag ${node.tag} is not known.`, 'Put text that starts with ! in quotes.');
    }
    if (isScalar(node)) {
      this.#size += node.source.length;
      return scalarValue(node);
    }
    const value = isMap(node) ? this.#mapping(node, depth) : node.items.map((item) => this.build(item, depth + 1));
    this.tree.lines.set(value, this.#placeOf(node.range[0]).line ?? 1);
    return value;
  }

  #alias(node: ParsedNode, name: string, depth: number): Value {
    const anchor = this.#anchors.get(name) ?? this.#fail(node, `No anchor &${name} is complete before this alias.`);
    this.#reach(node, depth + anchor.height);
    this.#size += anchor.size;
    this.#aliasSize += anchor.size;
    const place = this.#placeOf(node.range[0]);
    checkSize(this.#aliasSize, LIMITS.aliasSize, 'What the aliases expand to', place, 'Nest fewer aliases.');
    return anchor.value;
  }

  #mapping(node: YAMLMap.Parsed, depth: number): Map<string, Value> {
    const map = new Map<string, Value>();
    const own = new Set<string>();
    for (const { key, value } of node.items) {
      if (!isScalar(key)) this.#fail(key ?? node, 'A key must be plain text.', TEMPLATE_HINT);
      const name = key.source;
      const built = this.build(value, depth + 1);
      this.#size += name.length;
      if (name === '<<' && key.type === 'PLAIN') {
        for (const source of Array.isArray(built) ? built : [built]) {
          if (!(source instanceof Map)) this.#fail(key, 'Only a mapping can be merged with <<.');
          for (const [column, item] of source) if (!map.has(column)) map.set(column, item);
        }
        continue;
      }
      if (own.has(name)) this.#fail(key, `The key ${quoted(name)} is given twice.`);
      own.add(name);
      if (depth === 0 && value?.anchor && TEMPLATE_KEY.test(name)) continue;
      if (depth === 0) this.tree.keyLines.set(name, this.#placeOf(key.range[0]).line ?? 1);
      map.set(name, built);
    }
    return map;
  }
}

/** Stops at the limit on nesting, before the composer, which recurses, sees the tokens. */
function* tokensOf(text: string, lines: LineCounter, placeOf: (offset: number) => Place): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > LIMITS.depth + 2) throw tooDeep(placeOf(parser.offset));
  }
  yield* parser.end();
}

export function parseYaml(source: string, file: string): Tree {
  const text = source.replace(/\r\n?/g, '\n');
  const lines = new LineCounter();
  const placeOf = (offset: number): Place => ({ file, line: lines.linePos(offset).line });
  const builder = new Builder(placeOf);
  // The parser's own check for repeated keys takes quadratic time.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  for (const document of composer.compose(tokensOf(text, lines, placeOf))) {
    const [error] = document.errors;
    if (error) {
      const hint = /\{\{|<%/.test(text) ? TEMPLATE_HINT : undefined;
      throw new Failure(`This is not valid YAML: ${error.message}.`, { place: placeOf(error.pos[0]), hint });
    }
    builder.tree.documents.push(builder.build(document.contents, 0));
  }
  return builder.tree;
}

export async function readYaml(file: string, context: ReadContext): Promise<Part[]> {
  return partsOf(parseYaml(await readLimited(file, context, LIMITS.yamlSize), file), file, context);
}
