import { StringDecoder } from 'node:string_decoder';

const LONGEST_LINE = 2 ** 22;

/** A log as pieces of text that end with a line, so that no password is cut in two. A giant line comes in parts. */
export async function* wholeLines(log: AsyncIterable<Uint8Array>): AsyncIterable<string> {
  const decoder = new StringDecoder();
  let rest = '';
  for await (const chunk of log) {
    const text = decoder.write(chunk);
    const end =
      text.lastIndexOf('\n') + 1 || (rest.length > LONGEST_LINE ? text.lastIndexOf(' ') + 1 || text.length : 0);
    if (end > 0) yield rest + text.slice(0, end);
    rest = end > 0 ? text.slice(end) : rest + text;
  }
  yield rest + decoder.end();
}

/** The last `length` characters. */
export async function endOf(log: AsyncIterable<Uint8Array> | undefined, length: number): Promise<string> {
  let text = '';
  for await (const piece of log ? wholeLines(log) : []) text = (text + piece).slice(-length);
  return text;
}
