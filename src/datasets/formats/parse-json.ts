import { Failure } from '../../base/errors.ts';
import { LIMITS, tooDeep } from '../limits.ts';
import { JSON_NUMBER, Literal, quoted, type Value } from '../value.ts';
import type { Tree } from './tree.ts';

const COMMENT = /\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in a string.
const PLAIN_STRING = /"[^"\\\0-\x1f]*"/y;
const WORD = /[\w.+-]+/y;
const STRING_END = /["\\]/g;
const LINE_END = /\r\n?|\n/g;
const NOT_A_NUMBER = /^(NaN|-?Infinity)$/;

const BARE_KEY = /[\w$]+/y;
const CALL = /(?:new\s+)?([A-Za-z][\w.]*)\s*\(/y;
const SINGLE_QUOTED = /'((?:[^'\\\n]|\\.)*)'/y;
const PATTERN = /\/((?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+)\/([a-z]*)/y;

/** Gives the data that `name(values)` stands for, if it knows the name. With it, keys and strings may be JavaScript's. */
export type Calls = (name: string, values: Value[]) => Value | undefined;

/**
 * JSON.parse rounds numbers, reorders keys that look like them and gives no lines, and on Node 20 its reviver cannot
 * see the source. This parser also takes comments and trailing commas.
 */
class Parser {
  readonly tree: Tree = { documents: [], lines: new Map(), keyLines: new Map() };
  readonly #text: string;
  readonly #file: string;
  readonly #calls: Calls | undefined;
  #at = 0;
  #line = 1;

  constructor(text: string, file: string, calls: Calls | undefined) {
    this.#calls = calls;
    this.#text = text;
    this.#file = file;
    while (this.#peek() !== undefined) this.tree.documents.push(this.#value(0));
  }

  #fail(message: string): never {
    throw new Failure(`This is not valid JSON: ${message}.`, { place: { file: this.#file, line: this.#line } });
  }

  #expected(what: string): never {
    const found = this.#text.slice(this.#at, this.#at + 20).split(LINE_END)[0];
    this.#fail(`expected ${what}, found ${found ? quoted(found) : 'the end of the file'}`);
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#text)?.[0];
  }

  #peek(): string | undefined {
    for (;;) {
      const next = this.#text[this.#at];
      if (next === ' ' || next === '\n' || next === '\t' || next === '\r') {
        this.#at++;
        if (next === '\n' || (next === '\r' && this.#text[this.#at] !== '\n')) this.#line++;
        continue;
      }
      const comment = next === '/' && this.#match(COMMENT);
      if (!comment) return next;
      this.#at += comment.length;
      this.#line += comment.match(LINE_END)?.length ?? 0;
    }
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  #value(depth: number): Value {
    if (depth > LIMITS.depth) throw tooDeep({ file: this.#file, line: this.#line });
    if (this.#peek() === '"') return this.#string();
    if (this.#take('[')) return this.#items<Value[]>([], ']', (list) => list.push(this.#value(depth + 1)));
    if (this.#take('{')) return this.#items(new Map<string, Value>(), '}', (map) => this.#entry(map, depth));
    const printed = this.#calls && this.#printed(this.#calls, depth);
    if (printed !== undefined) return printed;
    const word = this.#match(WORD) ?? '';
    if (!/^(true|false|null)$/.test(word) && !JSON_NUMBER.test(word) && !NOT_A_NUMBER.test(word)) {
      this.#expected('a value');
    }
    this.#at += word.length;
    return word === 'null' ? null : new Literal(word);
  }

  #consume(pattern: RegExp): string[] | undefined {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    this.#at += match?.[0].length ?? 0;
    return match ?? undefined;
  }

  #singleQuoted(): string | undefined {
    const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', 0: '\0' };
    return this.#consume(SINGLE_QUOTED)?.[1]?.replace(/\\(u[\da-fA-F]{4}|x[\da-fA-F]{2}|.)/g, (_, mark: string) =>
      mark.length > 1 ? String.fromCharCode(Number.parseInt(mark.slice(1), 16)) : (escapes[mark] ?? mark),
    );
  }

  /** A value as a JavaScript shell prints it. Nothing is run. */
  #printed(calls: Calls, depth: number): Value | undefined {
    const [, source, flags = ''] = this.#consume(PATTERN) ?? [];
    if (source !== undefined) return calls('RegExp', [source, flags]);
    const name = this.#consume(CALL)?.[1];
    if (name === undefined) return this.#singleQuoted();
    const values = this.#items<Value[]>([], ')', (list) => list.push(this.#value(depth + 1)));
    return calls(name, values) ?? this.#fail(`${name}(...) is code and not a value, and nothing in a data set is run`);
  }

  #items<T extends object>(collection: T, end: string, readItem: (collection: T) => void): T {
    this.tree.lines.set(collection, this.#line);
    while (!this.#take(end)) {
      readItem(collection);
      if (!this.#take(',') && this.#peek() !== end) this.#expected(`"," or "${end}"`);
    }
    return collection;
  }

  #entry(map: Map<string, Value>, depth: number): void {
    const loose = (): string | undefined => this.#calls && (this.#singleQuoted() ?? this.#consume(BARE_KEY)?.[0]);
    const key = this.#peek() === '"' ? this.#string() : (loose() ?? this.#expected('a key in double quotes'));
    if (map.has(key)) this.#fail(`the key ${quoted(key)} is given twice`);
    if (depth === 0) this.tree.keyLines.set(key, this.#line);
    if (!this.#take(':')) this.#expected('":"');
    map.set(key, this.#value(depth + 1));
  }

  #string(): string {
    const start = this.#at;
    PLAIN_STRING.lastIndex = start;
    if (PLAIN_STRING.test(this.#text)) {
      this.#at = PLAIN_STRING.lastIndex;
      return this.#text.slice(start + 1, this.#at - 1);
    }
    STRING_END.lastIndex = start + 1;
    for (let end = STRING_END.exec(this.#text); end?.[0] !== '"'; end = STRING_END.exec(this.#text)) {
      if (!end) this.#fail('a string is never closed');
      STRING_END.lastIndex++;
    }
    this.#at = STRING_END.lastIndex;
    try {
      return JSON.parse(this.#text.slice(start, this.#at));
    } catch {
      this.#fail('a string holds a line break, a control character or an unknown escape');
    }
  }
}

/** Every value in the text, which may hold several in a row as JSON Lines does. */
export function parseJson(text: string, file: string, calls?: Calls): Tree {
  return new Parser(text, file, calls).tree;
}

/** The value that text holds, or undefined unless it is exactly one. */
export function tryJson(text: string): Value | undefined {
  try {
    const { documents } = parseJson(text, '');
    return documents.length === 1 ? documents[0] : undefined;
  } catch {
    return undefined;
  }
}
