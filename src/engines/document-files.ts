import type { Reporter } from '../base/task.ts';
import { type Calls, parseJson } from '../datasets/formats/parse-json.ts';
import { readLimited, type Tree } from '../datasets/formats/tree.ts';
import { LIMITS } from '../datasets/limits.ts';
import type { ReadContext } from '../datasets/part.ts';

export function isYamlFile(file: string): boolean {
  return /\.ya?ml(\.(?:gz|xz|zst))?$/i.test(file);
}

/** A YAML or JSON file, without its empty documents. */
export async function readTree(file: string, context: ReadContext, calls?: Calls): Promise<Tree> {
  context.signal.throwIfAborted();
  const [parse, limit] = isYamlFile(file)
    ? [(await import('../datasets/formats/read-yaml.ts')).parseYaml, LIMITS.yamlSize]
    : [(text: string, name: string): Tree => parseJson(text, name, calls), LIMITS.jsonSize];
  const tree = parse(await readLimited(file, context, limit), file);
  return { ...tree, documents: tree.documents.filter((document) => document !== null) };
}

/** For reading files before any server starts, which nothing cuts short. */
export function planningContext(reading: ReadContext['reading'], reporter: Reporter): ReadContext {
  return { reading, reporter, signal: new AbortController().signal };
}
