import { Failure } from '../../base/errors.ts';
import { checkSize, LIMITS } from '../limits.ts';

export interface CsvDialect {
  delimiter: string;
  /** The file puts spaces after each delimiter, which are not part of the value. */
  spaced?: boolean;
  /** DbUnit reads `null` as NULL, with or without quotes. */
  nullWord?: boolean;
  /** DbUnit writes `\"` and `\\` inside quotes. */
  backslashes?: boolean;
  /** The file's lines end in CRLF, so those inside a value stand for plain line breaks too. */
  crlf?: boolean;
}

export interface CsvRecord {
  line: number;
  /** A field that is empty, `[null]` or `\N`, and has no quotes, is null. */
  values: (string | null)[];
}

const [LF, CR, SPACE, QUOTE, BACKSLASH] = [10, 13, 32, 34, 92];
const QUOTE_HINT = 'Inside a quoted field, write a quote twice: "say ""hi""".';

/**
 * Splits CSV text into records. csv-parse alone takes longer than a whole load may, and longer still when it has to
 * tell `""` from an empty field.
 */
export class CsvParser {
  readonly #file: string;
  readonly #dialect: CsvDialect;
  readonly #delimiter: number;
  #text = '';
  #at = 0;
  #line = 1;
  /** Line breaks inside the quoted fields of the current record. */
  #innerLines = 0;
  #retryAt = 0;

  constructor(file: string, dialect: CsvDialect) {
    this.#file = file;
    this.#dialect = dialect;
    this.#delimiter = dialect.delimiter.charCodeAt(0);
  }

  /** The records that `chunk` completes, without blank ones. The last call says so. */
  push(chunk: string, last = false): CsvRecord[] {
    if (!last && this.#text.length + chunk.length < this.#retryAt) {
      this.#text += chunk;
      return [];
    }
    // Unlike +, join gives one flat string, whose characters are quicker to read.
    this.#text = [this.#text, chunk, last ? '\n\n' : ''].join('');
    const records: CsvRecord[] = [];
    let start = 0;
    while (this.#record(records)) start = this.#at;
    this.#text = this.#text.slice(start);
    this.#at = 0;
    // An unfinished record is parsed again from its start, so waiting until it has doubled keeps the time linear.
    this.#retryAt = Math.min(this.#text.length * 2, LIMITS.rowSize * 1e6);
    checkSize(this.#text.length, LIMITS.rowSize, 'This row', { file: this.#file, line: this.#line }, QUOTE_HINT);
    if (last && this.#text.trim()) this.#fail('A quote that opens in this row is never closed.');
    return records;
  }

  #fail(message: string): never {
    throw new Failure(message, { place: { file: this.#file, line: this.#line }, hint: QUOTE_HINT });
  }

  /** Reads one record, or returns false if the text ends first. */
  #record(records: CsvRecord[]): boolean {
    const text = this.#text;
    const length = text.length;
    const delimiter = this.#delimiter;
    const values: (string | null)[] = [];
    let blank = true;
    let at = this.#at;
    let code = 0;
    this.#innerLines = 0;
    do {
      if (this.#dialect.spaced) while (at < length && text.charCodeAt(at) === SPACE) at++;
      if (at >= length) return false;
      if (text.charCodeAt(at) === QUOTE) {
        const value = this.#quoted(at + 1);
        if (value === undefined) return false;
        values.push(
          this.#dialect.nullWord && value === 'null'
            ? null
            : this.#dialect.crlf
              ? value.replaceAll('\r\n', '\n')
              : value,
        );
        blank = false;
        at = this.#at;
        code = text.charCodeAt(at);
      } else {
        const start = at;
        for (; at < length; at++) {
          code = text.charCodeAt(at);
          if (code === delimiter || code === LF || code === CR) break;
        }
        if (at === length) return false;
        const value = text.slice(start, at);
        blank &&= value.trim() === '';
        values.push(this.#isNull(value) ? null : value);
      }
      at++;
    } while (code === delimiter);
    if (code === CR && at === length) return false;
    this.#at = code === CR && text.charCodeAt(at) === LF ? at + 1 : at;
    if (!blank) records.push({ line: this.#line, values });
    this.#line += this.#innerLines + 1;
    return true;
  }

  #isNull(value: string): boolean {
    if (value.length === 0) return true;
    if (value.length > '[null]'.length) return false;
    return value === '[null]' || value === '\\N' || (this.#dialect.nullWord === true && value === 'null');
  }

  /** Reads a quoted field, and stops at the delimiter or line break after it. */
  #quoted(from: number): string | undefined {
    const text = this.#text;
    let value = '';
    let start = from;
    for (let at = from; at < text.length - 1; at++) {
      const code = text.charCodeAt(at);
      if (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF)) this.#innerLines++;
      if (code !== QUOTE && (code !== BACKSLASH || !this.#dialect.backslashes)) continue;
      const next = text.charCodeAt(at + 1);
      if (next === QUOTE || (code === BACKSLASH && next === BACKSLASH)) {
        value += text.slice(start, at);
        start = ++at;
      } else if (code === QUOTE) {
        return this.#endField(at + 1) ? value + text.slice(start, at) : undefined;
      }
    }
    return undefined;
  }

  #endField(from: number): boolean {
    this.#at = from;
    while (this.#text.charCodeAt(this.#at) === SPACE && this.#delimiter !== SPACE) this.#at++;
    if (this.#at === this.#text.length) return false;
    const code = this.#text.charCodeAt(this.#at);
    if (code !== this.#delimiter && code !== LF && code !== CR)
      this.#fail('Text follows the closing quote of a field.');
    return true;
  }
}
