import { Failure } from '../../base/errors.ts';
import { LIMITS } from '../limits.ts';
import type { Part, ReadContext } from '../part.ts';
import { parseJson } from './parse-json.ts';
import { partsOf, readLimited } from './tree.ts';

export async function readJson(file: string, context: ReadContext): Promise<Part[]> {
  const tree = parseJson(await readLimited(file, context, LIMITS.jsonSize), file);
  if (!/\.(jsonl|ndjson)\b/i.test(file) && tree.documents.every((document) => document === null)) {
    throw new Failure('This file holds no JSON data.', { place: { file }, hint: 'An empty table is written [].' });
  }
  const rowPerLine = /\.(jsonl|ndjson)(\.(?:gz|xz|zst))?$/i.test(file) || tree.documents.length > 1;
  return partsOf(rowPerLine ? { ...tree, documents: [tree.documents] } : tree, file, context);
}
