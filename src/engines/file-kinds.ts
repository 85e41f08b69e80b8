import { basename } from 'node:path';
import { Failure } from '../base/errors.ts';
import { filesBelow, type Source } from '../base/files.ts';
import type { Reporter } from '../base/task.ts';

/** The files that an engine without SQL reads for one purpose. */
export interface FileKind {
  ending: Pick<RegExp, 'test'>;
  /** Says what such files are called. */
  hint: string;
}

const HARMLESS = /^(readme|licen[cs]e|thumbs\.db$|desktop\.ini$)|\.md$/i;

/** The files that sources stand for, in order and each once. Another kind is an error if named, and else a warning. */
export function filesOfKind(sources: readonly Source[], { ending, hint }: FileKind, reporter: Reporter): string[] {
  const files = sources.flatMap(({ path, isFolder }) =>
    (isFolder ? filesBelow(path) : [path]).filter((file) => {
      if (ending.test(file)) return true;
      if (HARMLESS.test(basename(file))) return false;
      if (!isFolder) throw new Failure('This database cannot take this kind of file.', { place: { file }, hint });
      reporter.warn(`This file is skipped. ${hint}`, { file });
      return false;
    }),
  );
  return [...new Set(files)];
}
