import type { Db } from 'mongodb';
import { Failure, UsageError } from '../../base/errors.ts';
import type { ExportOptions, Selection, Totals } from '../../datasets/data-sets.ts';
import { writeFiles } from '../../datasets/destination.ts';
import type { Sheet } from '../../datasets/formats/sheet.ts';
import { isHistoryTable } from '../../migrations/history-tables.ts';
import { exactly, listCollections, noCollection } from './collections.ts';
import { explained } from './commands.ts';
import { exactText } from './documents.ts';
import { documentsIn, type Fields, wrapperKey } from './extended-json.ts';
import { parseArgument } from './query.ts';
import { FORMATS, type Format, writerOf } from './write.ts';

const DOCUMENTS_AT_ONCE = 1000;

/** What Extended JSON would read back as something else. */
function unwritable(value: unknown): string | undefined {
  if (!(value instanceof Map || Array.isArray(value))) return undefined;
  const key = value instanceof Map && wrapperKey(value);
  return key ? `a field named ${key}` : [...value.values()].map(unwritable).find(Boolean);
}

function filterOf({ query }: Selection): Fields {
  if (query === undefined) return new Map();
  const tree = parseArgument(query, '{"status": "open"}');
  const [filter, other] = documentsIn(tree.documents, tree, 'filter');
  if (!filter || other) throw new UsageError('A query for MongoDB is one filter, such as {"status": "open"}.');
  return filter.fields;
}

async function selected(db: Db, selections: Selection[]): Promise<Selection[]> {
  const existing = await listCollections(db);
  const unknown = selections.find(({ table }) => !existing.has(table))?.table;
  if (unknown !== undefined) throw noCollection(unknown, existing);
  if (selections.length > 0) return selections;
  const own = [...existing.values()].filter(({ name, type }) => type !== 'view' && !isHistoryTable(name));
  return own.map(({ name }) => ({ table: name }));
}

/** Each row of the sheet is the text of one document that any of the filters selects. */
function sheetOf(db: Db, table: string, filters: Fields[], format: Format, totals: Totals): Sheet {
  const command = { find: table, filter: filters.length === 1 ? filters[0] : { $or: filters }, sort: { _id: 1 } };
  async function* rows(): AsyncIterable<string[][]> {
    const batch: string[][] = [];
    try {
      for await (const fields of exactly(db.runCursorCommand(command, { raw: true }))) {
        const problem = unwritable(fields);
        if (problem) {
          const document = `The document ${exactText(fields.get('_id') ?? null)} of ${table}`;
          throw new Failure(`${document} has ${problem}, so it would not load back.`);
        }
        totals.rows++;
        if (batch.push([format.document(fields)]) === DOCUMENTS_AT_ONCE) yield batch.splice(0);
      }
    } catch (error) {
      throw explained(error, command, undefined);
    }
    if (batch.length > 0) yield batch;
  }
  return { table, columns: [], rows };
}

export async function exportCollections(db: Db, options: ExportOptions): Promise<Totals> {
  const format = FORMATS[options.format];
  if (!format) throw new UsageError(`MongoDB's documents are exported as json or yaml, not as ${options.format}.`);
  const filters = new Map<string, Fields[]>();
  for (const selection of await selected(db, options.selections)) {
    filters.set(selection.table, [...(filters.get(selection.table) ?? []), filterOf(selection)]);
  }
  const totals = { tables: filters.size, rows: 0 };
  const sheets = Array.from(filters, ([table, any]) => sheetOf(db, table, any, format, totals));
  await writeFiles(sheets, writerOf(format, 'folder' in options.destination), options);
  return totals;
}
