import { isUtf8 } from 'node:buffer';
import { Failure, type Place } from '../base/errors.ts';
import type { Reporter } from '../base/task.ts';
import { readBytes, readSmallFile } from './bytes.ts';
import { decoderFor, isUtf8Name } from './decoders.ts';
import { detectEncoding } from './detect.ts';
import { countLines } from './lines.ts';

export interface TextOptions {
  /** The encoding of a file that does not show its own, by a mark or by being valid UTF-8. */
  encoding?: string | undefined;
  /** `encoding` was named for this very file, so it holds even if the bytes are also valid UTF-8. */
  exact?: boolean | undefined;
  /** Without `encoding`, such a file is read in this one, with a warning. */
  fallback?: { encoding: string; reporter: Reporter } | undefined;
}

export interface TextEncoding {
  name: string;
  /** False when UTF-8 is only assumed, so the text may still declare something else. */
  certain: boolean;
}

export function invalidBytes(place: Place | undefined, encoding = 'utf-8', cause?: unknown): Failure {
  return new Failure(`This line has bytes that are not valid ${encoding.toUpperCase()}.`, {
    place,
    hint: 'Save the file as UTF-8, or name its encoding with the `encoding` setting, such as `encoding: windows-1252`.',
    cause,
  });
}

/** The first line that is not valid UTF-8, if there is one. */
async function firstInvalidLine(file: string): Promise<number | undefined> {
  const decoder = await decoderFor('utf-8');
  let line = 1;
  for await (const bytes of readBytes(file)) {
    const text = decoder.write(bytes);
    const invalid = decoder.findInvalid(text);
    if (invalid !== -1) return line + countLines(text, 0, invalid);
    line += countLines(text);
  }
  return decoder.end() === '' ? undefined : line;
}

/** In another encoding, few bytes happen to form UTF-8 characters. In damaged UTF-8, most do. */
async function isDamagedUtf8(file: string): Promise<boolean> {
  const decoder = await decoderFor('utf-8');
  let lead = 0;
  for await (const bytes of readBytes(file)) {
    const beyondAscii = decoder.write(bytes).replace(/\p{ASCII}+/gu, '');
    for (const character of beyondAscii) lead += decoder.findInvalid(character) === -1 ? 1 : -1;
  }
  return lead - decoder.end().length >= 0;
}

async function chooseEncoding(file: string, head: Buffer, options: TextOptions): Promise<TextEncoding> {
  const { encoding, exact, fallback } = options;
  const detected = detectEncoding(head);
  if (detected) return { name: detected, certain: true };
  if (exact && encoding) return { name: encoding, certain: true };
  const other = encoding ?? fallback?.encoding;
  // One setting covers all of a database's files, so it must not garble those among them that are UTF-8.
  const line = other === undefined || isUtf8Name(other) ? undefined : await firstInvalidLine(file);
  if (other === undefined || line === undefined) return { name: 'utf-8', certain: false };
  if (encoding === undefined) {
    if (await isDamagedUtf8(file)) throw invalidBytes({ file, line });
    const warning = `This file is not valid UTF-8, so it is read as ${other}. Set \`encoding\` to choose.`;
    fallback?.reporter.warn(warning, { file, line });
  }
  return { name: other, certain: true };
}

export interface DecodingOptions extends TextOptions {
  /** Is told the encoding before any text. If it returns true, invalid UTF-8 is kept as raw-bytes.ts describes. */
  keepBytes?: (encoding: TextEncoding) => boolean;
}

/** A file's text in chunks, without its byte-order mark. Bytes that are invalid in its encoding are an error. */
export async function* readText(file: string, options: DecodingOptions = {}): AsyncIterable<string> {
  const chunks = readBytes(file);
  try {
    let next = await chunks.next();
    if (next.done) return;
    const encoding = await chooseEncoding(file, next.value, options);
    const decoder = await decoderFor(encoding.name);
    const checked = !options.keepBytes?.(encoding);
    let line = 1;
    for (let first = true; ; first = false, next = await chunks.next()) {
      let text = next.done ? decoder.end() : decoder.write(next.value);
      if (first) text = text.replace(/^\ufeff+/, '');
      if (checked) {
        const invalid = decoder.findInvalid(text);
        if (invalid !== -1) throw invalidBytes({ file, line: line + countLines(text, 0, invalid) }, encoding.name);
        line += countLines(text);
      }
      if (text) yield text;
      if (next.done) return;
    }
  } finally {
    await chunks.return(undefined);
  }
}

/** The text of a small file in UTF-8 with no mark, as most are. Unless `exact` is set, no option changes it. */
export function readOrdinaryFile(file: string): string | undefined {
  const bytes = readSmallFile(file);
  return bytes && isUtf8(bytes) && !detectEncoding(bytes) ? bytes.toString() : undefined;
}

export async function readWholeText(file: string, options: DecodingOptions = {}): Promise<string> {
  const ordinary = options.exact || options.keepBytes ? undefined : readOrdinaryFile(file);
  if (ordinary !== undefined) return ordinary;
  let text = '';
  for await (const chunk of readText(file, options)) text += chunk;
  return text;
}

/** The start of a file, or all of a small one, for recognising its kind. Invalid bytes do not matter to that. */
export async function readHead(file: string): Promise<string> {
  const ordinary = readOrdinaryFile(file);
  if (ordinary !== undefined) return ordinary;
  for await (const text of readText(file, { keepBytes: () => true })) return text;
  return '';
}
