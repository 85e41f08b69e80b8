import type { Reporter } from '../base/task.ts';
import { withLineFeeds } from '../text/lines.ts';
import { readCopyData, skipToData } from './copy-data.ts';
import type { Dialect } from './dialect.ts';
import type { Statement } from './session.ts';
import { Window } from './window.ts';

/** SQL text, and where it comes from. */
export interface Script {
  chunks: AsyncIterable<string> | Iterable<string>;
  file?: string | undefined;
  /** The line of the file that the text starts on, if not the first. */
  line?: number | undefined;
  /** Whether the text still stands for the file's own bytes, so that the script may declare their encoding. */
  keepsBytes?: () => boolean;
  /** Whether CRLF reaches the server as it is written, as it does from a tool that sends a file whole. */
  keepsLineEnds?: boolean | undefined;
}

export interface SplitOptions {
  /** Is asked before each statement, because the one before may have changed the answer. */
  backslashEscapes?: () => boolean;
  reporter?: Reporter;
}

/** Not `trimEnd`, to which some characters that may end a name are blanks. */
function withoutTrailingBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t\r\n'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** A script's statements. Only the current one is in memory, and of COPY data only a chunk. */
export async function* splitScript(
  dialect: Dialect,
  { chunks, file, line = 1, keepsLineEnds }: Script,
  { backslashEscapes = () => dialect.backslashEscapes, reporter }: SplitOptions = {},
): AsyncGenerator<Statement> {
  const source = withLineFeeds(chunks, keepsLineEnds ? /\n/ : dialect.verbatimDump)[Symbol.asyncIterator]();
  const window = new Window(source, file, line);
  const scan = dialect.scanner();
  let lead = '';
  let lastLength = 0;
  try {
    while (!window.ended || window.at < window.text.length) {
      const found = scan(window, backslashEscapes());
      if (!found) {
        // A dump's statements are about equally long, so this spares most of them a second scan.
        await window.grow(lastLength * 2);
      } else if (!('start' in found) || found.start === found.end) {
        window.take(found.next);
      } else {
        lead += window.take(found.start);
        const place = file === undefined ? undefined : { file, line: window.line };
        const whole = window.take(found.next);
        const text = withoutTrailingBlanks(whole.slice(0, found.end - found.start));
        const { mayContinue, refusesTransaction } = found;
        if (found.hasData) await skipToData(window);
        const data = found.hasData ? { line: window.line, chunks: readCopyData(window, reporter) } : undefined;
        yield { text, place, data, lead, mayContinue, refusesTransaction };
        while (data && !(await data.chunks.next()).done);
        lead = whole.slice(text.length);
        lastLength = Math.min(text.length, 2_000_000);
      }
    }
  } finally {
    await source.return?.();
  }
}
