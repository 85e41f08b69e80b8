import type { Db, Document } from 'mongodb';
import { Failure, type Place } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import { decode } from './documents.ts';
import type { Fields } from './extended-json.ts';

export interface CollectionInfo {
  name: string;
  type: string;
  options: Fields;
}

/** The documents of a cursor that was opened with `raw`, decoded exactly. */
export async function* exactly(cursor: AsyncIterable<Document>): AsyncIterable<Fields> {
  for await (const raw of cursor) yield decode(raw as Uint8Array);
}

export async function allExactly(cursor: AsyncIterable<Document>): Promise<Fields[]> {
  const documents: Fields[] = [];
  for await (const document of exactly(cursor)) documents.push(document);
  return documents;
}

/** The one collection of the server's own that holds the user's data: stored functions. */
export const FUNCTIONS = 'system.js';

/** The user's collections and views, by name. */
export async function listCollections(db: Db, { withFunctions = false } = {}): Promise<Map<string, CollectionInfo>> {
  const found = (await allExactly(db.listCollections({}, { raw: true }))).map((fields) => ({
    name: String(fields.get('name')),
    type: String(fields.get('type')),
    options: fields.get('options') as Fields,
  }));
  const own = found
    .filter(({ name }) => !name.startsWith('system.') || (withFunctions && name === FUNCTIONS))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return new Map(own.map((collection) => [collection.name, collection]));
}

export function noCollection(name: string, existing: Map<string, CollectionInfo>, place?: Place): Failure {
  return new Failure(`There is no collection "${name}".${didYouMean(name, existing.keys())}`, { place });
}

/** Capped collections and time series take no part in a transaction or a `$merge`. */
export function isOrdinary({ type, options }: CollectionInfo): boolean {
  return type === 'collection' && !options.get('capped');
}

const BATCH_BYTES = 8e6;
const BATCH_DOCUMENTS = 10_000;

/** Groups items so that each group fits in one command. */
export async function* batches<T>(
  items: Iterable<T> | AsyncIterable<T>,
  sizeOf: (item: T) => number,
): AsyncIterable<T[]> {
  let batch: T[] = [];
  let bytes = 0;
  for await (const item of items) {
    const size = sizeOf(item);
    if (batch.length === BATCH_DOCUMENTS || (batch.length > 0 && bytes + size > BATCH_BYTES)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(item);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}
