import { Failure } from '../../../base/errors.ts';
import { didYouMean } from '../../../base/suggest.ts';
import { countLines } from '../../../text/lines.ts';

/** Flyway reads dollar signs in pairs, so `$${` opens no placeholder. */
const PLACEHOLDER = /\$\$|\$\{([^}\r\n]*)(\})?/g;

/** Looks a name up, whatever its case. */
export interface Placeholders {
  names: string[];
  get(name: string): string | undefined;
}

export function placeholdersOf(values: Record<string, string>): Placeholders {
  const byName = new Map(Object.entries(values).map(([name, value]) => [name.toLowerCase(), value]));
  return { names: Object.keys(values), get: (name) => byName.get(name.toLowerCase()) };
}

/** Whole lines of a file, from line `line`, with their placeholders filled in. */
export function replacePlaceholders(text: string, placeholders: Placeholders, file: string, line: number): string {
  return text.replace(PLACEHOLDER, (match, name: string | undefined, closed: string | undefined, offset: number) => {
    if (name === undefined) return match;
    const value = closed && placeholders.get(name);
    if (value !== undefined) return value;
    throw new Failure(`The placeholder ${match.slice(0, 100)} has no value.${didYouMean(name, placeholders.names)}`, {
      place: { file, line: line + countLines(text, 0, offset) },
      hint: 'Give it one under `placeholders`, or set `placeholders: false` to leave such text as it is.',
    });
  });
}

export async function* withPlaceholders(
  chunks: AsyncIterable<string> | Iterable<string>,
  placeholders: Placeholders,
  file: string,
): AsyncIterable<string> {
  let line = 1;
  let held = '';
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) {
      const lines = held + chunk.slice(0, end);
      yield replacePlaceholders(lines, placeholders, file, line);
      line += countLines(lines);
      held = '';
    }
    held += chunk.slice(end);
  }
  if (held) yield replacePlaceholders(held, placeholders, file, line);
}
