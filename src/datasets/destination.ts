import { createWriteStream } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Failure, messageOf } from '../base/errors.ts';
import type { ReadingOptions } from '../base/spec.ts';
import type { ExportOptions } from './data-sets.ts';
import type { Sheet, Writer } from './formats/sheet.ts';
import { fileNameOf } from './part.ts';

async function* textOf(sheets: Sheet[], writer: Writer, reading: ReadingOptions): AsyncIterable<string> {
  const { limit = Number.POSITIVE_INFINITY } = writer;
  let length = 0;
  for await (const text of writer.write(sheets, reading)) {
    length += text.length;
    if (length > limit * 1e6) {
      const hint = 'Export as XML or CSV, which may have any size.';
      throw new Failure(`This export is larger than ${limit} MB, so it would not load back.`, { hint });
    }
    yield text;
  }
}

const draftOf = (file: string): string => join(dirname(file), `.${basename(file)}.${process.pid}`);

async function writing(file: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause && !('address' in cause))) throw cause;
    throw new Failure(`This file cannot be written: ${messageOf(cause)}.`, { place: { file }, cause });
  }
}

/** No file is replaced until all are complete. */
export async function writeFiles(sheets: Sheet[], writer: Writer, options: ExportOptions): Promise<void> {
  const { destination, reading } = options;
  if ('write' in destination) {
    for await (const text of textOf(sheets, writer, reading)) await destination.write(text);
    return;
  }
  const files: [string, Sheet[]][] =
    'file' in destination
      ? [[destination.file, sheets]]
      : sheets.map((sheet) => [join(destination.folder, `${fileNameOf(sheet.table)}.${writer.ending}`), [sheet]]);
  try {
    for (const [file, some] of files) {
      await writing(file, async () => {
        await mkdir(dirname(file), { recursive: true });
        const [text, draft] = [textOf(some, writer, reading), createWriteStream(draftOf(file))];
        await (/\.gz$/i.test(file) ? pipeline(text, createGzip(), draft) : pipeline(text, draft));
      });
    }
    for (const [file] of files) await writing(file, () => rename(draftOf(file), file));
  } finally {
    await Promise.allSettled(files.map(([file]) => rm(draftOf(file))));
  }
}
