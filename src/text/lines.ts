/** The number of line feeds from `start` up to, and not including, `end`. */
export function countLines(text: string, start = 0, end = text.length): number {
  const part = text.slice(start, end);
  let lines = 0;
  for (let at = part.indexOf('\n'); at !== -1; at = part.indexOf('\n', at + 1)) lines++;
  return lines;
}

/**
 * Text with CRLF as LF. A lone CR is data, except in a file that has no other line ends. So is every CR in text whose
 * first chunk matches `verbatim`.
 */
export async function* withLineFeeds(
  chunks: AsyncIterable<string> | Iterable<string>,
  verbatim?: RegExp,
): AsyncIterable<string> {
  let lineEnd: RegExp | undefined;
  let keeps: boolean | undefined;
  let held = '';
  for await (const chunk of chunks) {
    keeps ??= verbatim?.test(chunk) ?? false;
    if (keeps) {
      yield chunk;
      continue;
    }
    const text = held + chunk;
    held = text.endsWith('\r') ? '\r' : '';
    const whole = held ? text.slice(0, -1) : text;
    lineEnd ??= lineEndOf(whole);
    yield lineEnd && whole.includes('\r') ? whole.replace(lineEnd, '\n') : whole;
  }
  if (held) yield '\n';
}

/** As `withLineFeeds`, for text that is in memory. */
export function toLineFeeds(text: string): string {
  return text.replace(lineEndOf(text) ?? CRLF, '\n');
}

const CRLF = /\r\n/g;

function lineEndOf(text: string): RegExp | undefined {
  if (text.includes('\n')) return CRLF;
  return text.includes('\r') ? /\r\n?/g : undefined;
}
