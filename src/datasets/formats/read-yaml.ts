import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { Failure, type Place } from '../../base/errors.ts';
import { countLines } from '../../text/lines.ts';
import { checkSize, LIMITS, tooDeep } from '../limits.ts';
import type { Part, ReadContext } from '../part.ts';
import { JSON_NUMBER, Literal, quoted, type Value } from '../value.ts';
import { RAILS_HINT } from './models.ts';
import { partsOf, readLimited, type Tree } from './tree.ts';

const TAG = 'tag:yaml.org,2002:';
const TEMPLATE_KEY = /^([._]|x-|defaults?$)/i;
const MAY_BE_LABEL = /^defaults?$/i;
const OMAP = ['!omap', `${TAG}omap`];
/** The parser's tokens take a hundred times their text's size, so this many items become values at a time. */
const ITEMS_AT_ONCE = 500;
// The parser's own check for repeated keys takes quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, keepSourceTokens: true, uniqueKeys: false } as const;
const TEMPLATE_HINT = 'Go and ERB templates are not expanded. Put text that starts with {{ in quotes.';

type Collection = CST.BlockMap | CST.BlockSequence;
/** The items of a collection that were built before its end was read. */
interface Head {
  value: Value[] | Map<string, Value>;
  own: Set<string>;
  size: number;
}
const SMALLEST_VALUE = 10;

function scalarValue({ source, type, tag }: Scalar.Parsed): Value {
  if (tag === `${TAG}binary` || tag === '!binary') return Buffer.from(source, 'base64');
  if (type !== 'PLAIN' || tag === `${TAG}str`) return source;
  if (/^(~|null|Null|NULL|)$/.test(source)) return null;
  return JSON_NUMBER.test(source) || /^(true|false)$/i.test(source) ? new Literal(source) : source;
}

/** Turns the parser's nodes into values. An alias shares its anchor's value, so expansion is counted but never done. */
class Builder {
  readonly tree: Tree = { documents: [], lines: new Map(), keyLines: new Map(), templates: new Set() };
  readonly #heads = new Map<unknown, Head>();
  readonly #keepsLabels: boolean;
  readonly #anchors = new Map<string, { value: Value; size: number; height: number }>();
  readonly #placeOf: (offset: number) => Place;
  #size = 0;
  #aliasSize = 0;
  #deepest = 0;

  constructor(placeOf: (offset: number) => Place, keepsLabels: boolean) {
    this.#placeOf = placeOf;
    this.#keepsLabels = keepsLabels;
  }

  /** Adds the items of `node` to those of the collection that they were cut from. */
  advance(collection: Collection, node: ParsedNode, depth: number): void {
    const size = this.#size;
    const head = this.#heads.get(collection) ?? { value: isMap(node) ? new Map() : [], own: new Set(), size: 0 };
    this.#heads.set(node.srcToken, head);
    this.build(node, depth);
    this.#heads.set(collection, { ...head, size: this.#size - size });
    this.#size = size;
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
    if (node.tag?.startsWith('!') && !['!', '!binary', '!omap'].includes(node.tag)) {
      this.#fail(node, `The tag ${node.tag} is not known.`, 'Put text that starts with ! in quotes.');
    }
    if (isScalar(node)) {
      this.#size += node.source.length;
      return scalarValue(node);
    }
    const head = this.#heads.get(node.srcToken);
    this.#heads.delete(node.srcToken);
    this.#size += head?.size ?? 0;
    const value = isMap(node) ? this.#mapping(node, depth, head) : this.#list(node, depth, head);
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

  #list(node: YAMLSeq.Parsed, depth: number, head: Head | undefined): Value[] | Map<string, Value> {
    const items = (head?.value ?? []) as Value[];
    for (const item of node.items) items.push(this.build(item, depth + 1));
    if (!OMAP.includes(node.tag ?? '')) return items;
    return new Map(
      items.flatMap((item) =>
        item instanceof Map ? [...item] : this.#fail(node, 'An ordered mapping is a list of `key: value`.'),
      ),
    );
  }

  #mapping(node: YAMLMap.Parsed, depth: number, head: Head | undefined): Map<string, Value> {
    const map = (head?.value ?? new Map()) as Map<string, Value>;
    const own = head?.own ?? new Set<string>();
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
      if (depth === 0 && value?.anchor && TEMPLATE_KEY.test(name)) {
        if (!this.#keepsLabels || !MAY_BE_LABEL.test(name)) continue;
        this.tree.templates?.add(name);
      }
      if (depth === 0) this.tree.keyLines.set(name, this.#placeOf(key.range[0]).line ?? 1);
      map.set(name, built);
    }
    return map;
  }
}

/** With `keepsLabels`, an anchored `default` or `defaults` stays, and is listed among the tree's templates. */
export function parseYaml(source: string, file: string, { keepsLabels = false } = {}): Tree {
  const text = source.replace(/\r\n?/g, '\n');
  const lines = new LineCounter();
  const placeOf = (offset: number): Place => ({ file, line: lines.linePos(offset).line });
  const builder = new Builder(placeOf, keepsLabels);

  function contentOf({ errors, contents }: Document.Parsed): ParsedNode | null {
    // The composer measures the first key of a piece from the start of the whole collection.
    const error = errors.find(({ code }) => code !== 'KEY_OVER_1024_CHARS');
    if (!error) return contents;
    const hint = text.includes('<%')
      ? `${TEMPLATE_HINT} ${RAILS_HINT}`
      : text.includes('{{')
        ? TEMPLATE_HINT
        : undefined;
    throw new Failure(`This is not valid YAML: ${error.message}.`, { place: placeOf(error.pos[0]), hint });
  }

  /** Builds all the items that are complete, from the outside in, so that anchors are met in their order. */
  function drain(open: Collection[]): void {
    for (const [depth, collection] of open.entries()) {
      const value = { ...collection, items: collection.items.splice(0, collection.items.length - 1) } as Collection;
      if (value.items.length === 0) continue;
      const [document] = new Composer(OPTIONS).compose([{ type: 'document', offset: value.offset, start: [], value }]);
      const node = document && contentOf(document);
      if (node) builder.advance(collection, node, depth);
    }
  }

  /** Stops at the limit on nesting, before the composer, which recurses, sees the tokens. */
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    const isBlock = (token: CST.Token | undefined): token is Collection =>
      token?.type === 'block-map' || token?.type === 'block-seq';
    lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      const { stack } = parser;
      if (stack.length > LIMITS.depth + 2) throw tooDeep(placeOf(parser.offset));
      if (lexeme !== '\n') continue;
      const long = stack.findIndex((token) => isBlock(token) && token.items.length > ITEMS_AT_ONCE);
      const open = stack.slice(1, long + 1);
      if (long !== -1 && open.every(isBlock)) drain(open);
    }
    yield* parser.end();
  }

  for (const document of new Composer(OPTIONS).compose(tokens()))
    builder.tree.documents.push(builder.build(contentOf(document), 0));
  return builder.tree;
}

export async function readYaml(file: string, context: ReadContext): Promise<Part[]> {
  const text = await readLimited(file, context, LIMITS.yamlSize);
  const find = (pattern: RegExp): [string, Place] | undefined => {
    const match = pattern.exec(text);
    return match ? [match[0], { file, line: 1 + countLines(text, 0, match.index) }] : undefined;
  };
  const action = context.reading.conventions === 'testfixtures' && find(/\{\{.*?\}\}/);
  if (action) {
    const hint = 'Write its result, or compute the rows in an SQL file.';
    throw new Failure(`${action[0]} is a Go template, which dbrig does not run.`, { place: action[1], hint });
  }
  const tree = parseYaml(text, file, { keepsLabels: true });
  const erb = find(/<%=.*?%>/);
  if (erb) context.reporter.warn(`ERB is not run, so ${erb[0]} stays text. ${RAILS_HINT}`, erb[1]);
  return partsOf(tree, file, context);
}
