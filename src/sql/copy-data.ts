import type { Reporter } from '../base/task.ts';
import { matchFrom } from './tokens.ts';
import type { Window } from './window.ts';

const REST_OF_LINE = /^\s*(?:--.*\r?|\/\*.*\*\/\s*)?$/;
const END_MARK = /\\\.[ \t\r]*(?:\n|$)/g;

/** Consumes the rest of the line that a COPY statement ends on. Its data starts on the next. */
export async function skipToData(window: Window): Promise<void> {
  let end = window.lineEnd(window.at);
  for (; end === undefined; end = window.lineEnd(window.at)) await window.grow();
  if (!REST_OF_LINE.test(window.text.slice(window.at, end))) {
    throw window.failure(
      window.at,
      'Nothing may follow COPY ... FROM stdin on its line.',
      'Start the data on the next.',
    );
  }
  window.take(Math.min(end + 1, window.text.length));
}

/** The line of `\.` among the first `length` characters of a window that starts at the start of a line. */
function findEndMark({ text, at }: Window, length: number): RegExpExecArray | undefined {
  for (let mark = matchFrom(END_MARK, text, at); mark && mark.index < length; mark = END_MARK.exec(text)) {
    if (mark.index === at || text[mark.index - 1] === '\n') return mark;
  }
  return undefined;
}

/** The data of `COPY ... FROM stdin`, in whole lines. */
export async function* readCopyData(window: Window, reporter?: Reporter): AsyncGenerator<string> {
  const { file, line } = window;
  for (;;) {
    const length = window.ended ? window.text.length : Math.max(window.at, window.text.lastIndexOf('\n') + 1);
    const mark = findEndMark(window, length);
    const rows = window.take(mark?.index ?? length);
    if (mark) window.take(mark.index + mark[0].length);
    if (rows) yield rows;
    if (mark) return;
    if (window.ended) break;
    await window.grow();
  }
  // psql accepts this too, but it is also what a dump that was cut short looks like.
  if (file) reporter?.warn('The data of this COPY runs to the end of the file, with no \\. line.', { file, line });
}
