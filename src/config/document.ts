import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { Failure, messageOf, type Place, UsageError } from '../base/errors.ts';
import { readWholeText } from '../text/read.ts';

/** A YAML document in which every scalar is text. */
export interface Tree {
  value: unknown;
  /** Where a key or item is written, or else the nearest thing that holds it. */
  placeOf(path: string[]): Place;
}

export function parseTree(text: string, file: string): Tree {
  const lineCounter = new LineCounter();
  const options = { schema: 'failsafe', merge: true, lineCounter, prettyErrors: false, logLevel: 'error' } as const;
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), options);
  const placeAt = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });

  const [error] = document.errors;
  if (error) throw new UsageError(`This is not valid YAML: ${error.message}`, { place: placeAt(error.pos[0]) });

  function placeOf(path: string[]): Place {
    let node: unknown = document.contents;
    let offset = 0;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const marker = pair?.key ?? node;
      if (isNode(marker)) offset = marker.range?.[0] ?? offset;
    }
    return placeAt(offset);
  }

  try {
    return { value: document.toJS(), placeOf };
  } catch (cause) {
    throw new UsageError(`This is not valid YAML: ${messageOf(cause)}`, { place: { file }, cause });
  }
}

export async function readTree(file: string): Promise<Tree> {
  const text = await readWholeText(file).catch((cause: unknown) => {
    const place = (cause instanceof Failure && cause.place) || { file };
    throw new UsageError(messageOf(cause), { place, hint: 'The configuration is a YAML file in UTF-8.', cause });
  });
  return parseTree(text, file);
}
