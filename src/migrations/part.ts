import type { Dialect } from '../sql/dialect.ts';
import { openScript } from '../sql/script-file.ts';
import type { Script } from '../sql/split.ts';
import { type Survey, surveyScript } from '../sql/survey.ts';
import { toLineFeeds } from '../text/lines.ts';
import { readWholeText } from '../text/read.ts';
import type { Entry, Planning } from './layout.ts';
import { ordinaryText } from './search.ts';

/** A file, or a section of one, that is about to run. */
export interface Part extends Survey {
  open(): Script | Promise<Script>;
}

/** The text of a file that has to be cut into sections. */
export interface Source {
  file: string;
  text: string;
  /** Whether the text stands for the file's own bytes, so that it may declare their encoding. */
  keepsBytes: boolean;
}

/** Lines of a file, and the number of the first. */
export interface Section {
  text: string;
  line: number;
}

export async function surveyPart(dialect: Dialect, open: Part['open']): Promise<Part> {
  return { ...(await surveyScript(dialect, await open())), open };
}

export function surveyFile(file: string, { engine: { dialect }, spec }: Planning): Promise<Part> {
  return surveyPart(dialect, async () => ({ ...(await openScript(dialect, file, spec.reading)), keepsLineEnds: true }));
}

export async function surveySections<T extends Section>(
  { file, keepsBytes }: Source,
  sections: T[],
  { engine }: Planning,
): Promise<(Part & T)[]> {
  const parts: (Part & T)[] = [];
  for (const section of sections) {
    const script = { file, line: section.line, chunks: [section.text], keepsBytes: () => keepsBytes };
    parts.push({ ...section, ...(await surveyPart(engine.dialect, () => ({ ...script, keepsLineEnds: true }))) });
  }
  return parts;
}

/** A migration with its own line ends. Only a file that has no line feed at all has them changed. */
export async function readAsWritten(entry: Entry, { engine, spec }: Planning): Promise<Source> {
  const file = entry.path;
  let text = ordinaryText(entry);
  let keepsBytes = true;
  if (text === undefined) {
    const script = await openScript(engine.dialect, file, spec.reading);
    text = '';
    for await (const chunk of script.chunks) text += chunk;
    keepsBytes = script.keepsBytes?.() ?? false;
  }
  return { file, text: text.includes('\n') ? text : toLineFeeds(text), keepsBytes };
}

/** The text of a tool's own file, such as a journal. */
export async function readSettingsFile(file: string, { spec }: Planning): Promise<string> {
  return toLineFeeds(await readWholeText(file, { encoding: spec.reading.encoding }));
}
