import type { Window } from './window.ts';

const BACKSLASH = 0x5c;

/** The first match of a global or sticky pattern from `offset`. */
export function matchFrom(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function isEscaped(text: string, offset: number): boolean {
  let first = offset;
  while (text.charCodeAt(first - 1) === BACKSLASH) first--;
  return (offset - first) % 2 === 1;
}

/** The offset after the quoted string or name that opens at `start`, if the window reaches it. */
export function afterQuoted(window: Window, start: number, backslashEscapes: boolean): number | undefined {
  const { text } = window;
  const quote = text.charAt(start);
  for (let at = text.indexOf(quote, start + 1); at !== -1; at = text.indexOf(quote, at + 1)) {
    if (backslashEscapes && isEscaped(text, at)) continue;
    if (text[at + 1] !== quote) return at + 1;
    at++;
  }
  return window.unclosed(start, `quote (${quote})`);
}

/** The offset after `closer`, for something that opens with `opener` at `start` and has no escapes. */
export function afterCloser(window: Window, start: number, opener: string, closer: string): number | undefined {
  const at = window.text.indexOf(closer, start + opener.length);
  if (at !== -1) return at + closer.length;
  return window.unclosed(start, opener === '/*' ? 'comment' : `quote (${opener})`);
}

/** Byte-order marks count as blanks here, because joining files leaves them between statements. */
const NOT_BLANK = /[^ \t\n\r\f\v\ufeff]/g;

/**
 * The offset of the first character that is neither blank nor part of a comment, if the window reaches it or the end
 * of the script. `afterComment` returns its argument where no comment starts.
 */
export function skipBlanks(window: Window, afterComment: (offset: number) => number | undefined): number | undefined {
  for (let at: number | undefined = window.at; at !== undefined; ) {
    const start: number | undefined = matchFrom(NOT_BLANK, window.text, at)?.index;
    if (start === undefined) return window.ended ? window.text.length : undefined;
    at = afterComment(start);
    if (at === start) return start;
  }
  return undefined;
}

const INCLUDES = new Set(['\\i', '\\ir', '\\include', '\\include_relative', '\\.', 'source']);

export function refuseCommand(window: Window, offset: number, client: string, name: string): never {
  const hint = INCLUDES.has(name)
    ? 'List the files in the order they should run, in place of including one from another.'
    : `Remove the command, or run this file with ${client} through \`migrate-command\`.`;
  throw window.failure(offset, `The ${client} command ${name} is not supported.`, hint);
}
