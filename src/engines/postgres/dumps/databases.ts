import { withLineFeeds } from '../../../text/lines.ts';
import { readText } from '../../../text/read.ts';

export const NAME = String.raw`"(?:[^"]|"")+"|[^\s";,]+`;
export const BUILT_IN = ['template0', 'template1', 'postgres'];

export const unquoted = (name: string): string =>
  name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name;

/** The database that a `\connect` line names. */
export function connectedBy(line: string): string {
  const argument = unquoted(
    new RegExp(String.raw`^\\\w+\s+(?:-reuse-previous=\w+\s+)?(${NAME})`).exec(line)?.[1] ?? '',
  );
  return /^dbname='(.*)'$/s.exec(argument)?.[1]?.replace(/\\(.)/g, '$1') ?? argument;
}

/** The databases that a dump connects to, less those that every server has and in which it makes no table. */
export async function databasesIn(file: string): Promise<string[]> {
  const found = new Set<string>();
  let [current, held] = ['', ''];
  for await (const chunk of withLineFeeds(readText(file, { keepBytes: () => true }))) {
    const text = held + chunk;
    const end = text.lastIndexOf('\n') + 1;
    for (const [line] of text
      .slice(0, end)
      .matchAll(/^\\c(?:onnect)? .*|^(?:CREATE (?:UNLOGGED )?TABLE|COPY|INSERT INTO) /gm)) {
      if (line.startsWith('\\')) current = connectedBy(line);
      if (current && (!BUILT_IN.includes(current) || !line.startsWith('\\'))) found.add(current);
    }
    held = text.slice(end, end + 1000);
  }
  return [...found];
}
