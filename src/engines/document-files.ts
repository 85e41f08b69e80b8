import { basename } from 'node:path';
import { Failure } from '../base/errors.ts';
import { filesBelow, type Source } from '../base/files.ts';
import type { Reporter } from '../base/task.ts';
import { parseJson } from '../datasets/formats/parse-json.ts';
import { readLimited, type Tree } from '../datasets/formats/tree.ts';
import { LIMITS } from '../datasets/limits.ts';
import type { ReadContext } from '../datasets/part.ts';

/** The files that an engine without SQL reads for one purpose. */
export interface FileKind {
  ending: RegExp;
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

export function isYamlFile(file: string): boolean {
  return /\.ya?ml(\.gz)?$/i.test(file);
}

/** A YAML or JSON file, without its empty documents. */
export async function readTree(file: string, context: ReadContext): Promise<Tree> {
  context.signal.throwIfAborted();
  const [parse, limit] = isYamlFile(file)
    ? [(await import('../datasets/formats/read-yaml.ts')).parseYaml, LIMITS.yamlSize]
    : [parseJson, LIMITS.jsonSize];
  const tree = parse(await readLimited(file, context, limit), file);
  return { ...tree, documents: tree.documents.filter((document) => document !== null) };
}

/** For reading files before any server starts, which nothing cuts short. */
export function planningContext(reading: ReadContext['reading'], reporter: Reporter): ReadContext {
  return { reading, reporter, signal: new AbortController().signal };
}
