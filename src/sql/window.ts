import { Failure } from '../base/errors.ts';
import { countLines } from '../text/lines.ts';

/** V8 allows no string of twice this length. */
const LONGEST_STATEMENT = 250_000_000;

/** The part of a script that is in memory: what is not yet consumed, as far as it has been read. */
export class Window {
  text = '';
  /** The offset of the first character that is not yet consumed. */
  at = 0;
  /** The line of that character. */
  line: number;
  /** Whether `text` reaches the end of the script. */
  ended = false;
  readonly file: string | undefined;
  readonly #chunks: AsyncIterator<string>;

  constructor(chunks: AsyncIterator<string>, file: string | undefined, line: number) {
    this.#chunks = chunks;
    this.file = file;
    this.line = line;
  }

  /** Reads on until what is unconsumed has doubled, so that scanning a statement again and again stays linear. */
  async grow(atLeast = 0): Promise<void> {
    const parts = [this.text.slice(this.at)];
    let size = this.text.length - this.at;
    if (size > LONGEST_STATEMENT) {
      throw this.failure(this.at, 'This statement is too long to send.', 'Look for a quote that is never closed.');
    }
    const wanted = Math.max(size * 2, atLeast, 1);
    while (size < wanted && !this.ended) {
      const next = await this.#chunks.next();
      this.ended = next.done === true;
      parts.push(next.value ?? '');
      size += next.value?.length ?? 0;
    }
    this.text = parts.join('');
    this.at = 0;
  }

  /** Consumes the text before `offset`, and returns it. */
  take(offset: number): string {
    const taken = this.text.slice(this.at, offset);
    this.line += countLines(taken);
    this.at = offset;
    return taken;
  }

  /** The end of the line that `offset` is on, if the window reaches it. */
  lineEnd(offset: number): number | undefined {
    const end = this.text.indexOf('\n', offset);
    if (end !== -1) return end;
    return this.ended ? this.text.length : undefined;
  }

  /** For something that opens at `offset` and does not close in the window: an error, unless more text follows. */
  unclosed(offset: number, what: string): undefined {
    if (this.ended) throw this.failure(offset, `The ${what} that starts here is never closed.`);
    return undefined;
  }

  failure(offset: number, message: string, hint?: string): Failure {
    const line = this.line + countLines(this.text, this.at, offset);
    return new Failure(message, { place: this.file === undefined ? undefined : { file: this.file, line }, hint });
  }
}
