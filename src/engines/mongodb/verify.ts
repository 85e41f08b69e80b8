import type { Db } from 'mongodb';
import { compareRows } from '../../datasets/compare.ts';
import type { Verdict } from '../../datasets/data-sets.ts';
import type { TableDifference } from '../../datasets/differences.ts';
import type { ReadContext } from '../../datasets/part.ts';
import { exactly, listCollections, noCollection } from './collections.ts';
import { comparableText } from './documents.ts';
import type { Fields } from './extended-json.ts';
import { collectionOf, type Part } from './read.ts';

const ABSENT = '(absent)';

async function differenceOf(db: Db, table: string, { place, documents }: Part): Promise<TableDifference> {
  const columns = [...new Set(['_id', ...documents.flatMap(({ fields }) => [...fields.keys()])])];
  const valuesOf = (fields: Fields): (string | undefined)[] =>
    columns.map((name) => (fields.has(name) ? comparableText(fields.get(name)) : undefined));
  const actual: string[][] = [];
  for await (const fields of exactly(db.collection(table).find({}, { raw: true }))) {
    actual.push(valuesOf(fields).map((value) => value ?? ABSENT));
  }
  const expected = documents.map((document) => ({ place: document.place, values: valuesOf(document.fields) }));
  const rows = compareRows({ columns, key: [0], expected, actual });
  return { table, file: place.file, expectedRows: expected.length, actualRows: actual.length, ...rows };
}

/** Compares each collection that the parts name with all that they give it. */
export async function verifyParts(db: Db, parts: Part[], context: ReadContext): Promise<Verdict> {
  const existing = await listCollections(db);
  const merged = new Map<string, Part>();
  for (const part of parts) {
    const name = collectionOf(part, existing, context);
    const earlier = merged.get(name);
    merged.set(name, earlier ? { ...earlier, documents: earlier.documents.concat(part.documents) } : part);
  }
  const all: TableDifference[] = [];
  for (const [name, part] of merged) {
    // A collection does not exist until it is written to, so only an expected document shows a wrong name.
    if (!existing.has(name) && part.documents.length > 0) throw noCollection(name, existing, part.place);
    all.push(await differenceOf(db, name, part));
  }
  return {
    tables: all.length,
    rows: all.reduce((sum, { expectedRows }) => sum + expectedRows, 0),
    differences: all.filter(
      ({ changed, missing, unexpected }) => changed.length + missing.length + unexpected.length > 0,
    ),
  };
}
