import type { Dialect } from '../sql/dialect.ts';
import { countLines, toLineFeeds, withLineFeeds } from '../text/lines.ts';
import { readHead, readOrdinaryFile, readText } from '../text/read.ts';
import type { Entry } from './layout.ts';

/** What is searched for is short, so this much of one chunk is enough to complete a match in the next. */
const OVERLAP = 4096;

const texts = new WeakMap<Entry, string | undefined>();

/** The text of a small UTF-8 file. Planning asks several times, and reads it once. */
export function ordinaryText(entry: Entry): string | undefined {
  if (!texts.has(entry)) texts.set(entry, readOrdinaryFile(entry.path));
  return texts.get(entry);
}

export interface Hit {
  text: string;
  line: number;
}

/** A file in stretches that end with their lines, unless a line is very long. */
async function* stretchesOf(file: string): AsyncIterable<Hit> {
  let line = 1;
  let held = '';
  for await (const chunk of withLineFeeds(readText(file, { keepBytes: () => true }))) {
    const text = held + chunk;
    const end = text.lastIndexOf('\n') + 1;
    const overlong = text.length - end > OVERLAP;
    yield { text: overlong ? text : text.slice(0, end), line };
    line += countLines(text);
    // The first character keeps the middle of a line from passing for its start.
    held = overlong ? `\0${text.slice(-OVERLAP)}` : text.slice(end);
  }
  yield { text: held, line };
}

/** The first match of each pattern, anywhere in a file of any size. */
export async function search(entry: Entry, patterns: readonly RegExp[]): Promise<(Hit | undefined)[]> {
  const hits: (Hit | undefined)[] = patterns.map(() => undefined);
  const look = ({ text, line }: Hit): void => {
    for (const [index, pattern] of patterns.entries()) {
      const match = hits[index] ? null : pattern.exec(text);
      if (match) hits[index] = { text: match[0], line: line + countLines(text, 0, match.index) };
    }
  };
  const whole = ordinaryText(entry);
  if (whole !== undefined) look({ text: whole.includes('\r') ? toLineFeeds(whole) : whole, line: 1 });
  else for await (const stretch of stretchesOf(entry.path)) look(stretch);
  return hits;
}

export async function holds(entry: Entry, pattern: RegExp): Promise<boolean> {
  return (await search(entry, [pattern]))[0] !== undefined;
}

/** A dump is no tool's migration, and may be too large to search at every start. */
export async function isLargeDump(entry: Entry, dialect: Dialect): Promise<boolean> {
  if (ordinaryText(entry) !== undefined) return false;
  return dialect.dumpHeader.test(toLineFeeds(await readHead(entry.path)).slice(0, 2000));
}
