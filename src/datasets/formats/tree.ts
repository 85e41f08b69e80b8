import { Failure } from '../../base/errors.ts';
import { readText } from '../../text/read.ts';
import { checkSize } from '../limits.ts';
import { ColumnList, looseName, type Part, type ReadContext, type Row, tableOfFile, textOptions } from '../part.ts';
import { Literal, type Value } from '../value.ts';
import { needsDjango, refuseRailsRow } from './models.ts';

type Mapping = Map<string, Value>;

/** What a YAML or JSON file holds. */
export interface Tree {
  documents: Value[];
  /** Where lists and mappings start. */
  lines: Map<object, number>;
  /** Where the keys of each document's top mapping are. */
  keyLines: Map<string, number>;
  /** Top keys such as an anchored `defaults`, which are rows among labels but no tables. */
  templates?: Set<string>;
}

const isMapping = (value: Value | undefined): value is Mapping => value instanceof Map;
const isJson = (file: string): boolean => !/\.ya?ml(\.\w+)?$/i.test(file);
const ROWS_AT_ONCE = 1000;

/** A whole file's text, refused as soon as it passes `limit`. */
export async function readLimited(file: string, context: ReadContext, limit: number): Promise<string> {
  let text = '';
  for await (const chunk of readText(file, textOptions(context))) {
    text += chunk;
    checkSize(text.length, limit, 'This file', { file }, 'Split it, or use CSV or XML, which may have any size.');
  }
  return text;
}

/** Whether a top mapping is `label: row`, and not `table: rows`. */
function holdsOneTable(top: Mapping, ownTable: string, context: ReadContext): boolean {
  const entries = [...top.values()];
  if (!entries.every(isMapping)) return false;
  const isTable = (name: string): boolean => context.columnsOf?.(name) !== undefined;
  const inner = entries.flatMap((entry) => [...entry]);
  if (!inner.every(([, value]) => isMapping(value))) return isTable(ownTable) || ![...top.keys()].some(isTable);
  const columns = new Set(context.columnsOf?.(ownTable)?.map(looseName));
  if (inner.length === 0) return top.size === 0 || (columns.size > 0 && ![...top.keys()].some(isTable));
  return inner.every(([name]) => columns.has(looseName(name)));
}

/** Whether a top mapping is itself the only row of the table that its file is named after. */
function isOneRow(top: Mapping, ownTable: string, context: ReadContext): boolean {
  const isScalar = (value: Value): boolean => typeof value === 'string' || value instanceof Literal;
  const columns = new Set(context.columnsOf?.(ownTable)?.map(looseName));
  return [...top.values()].some(isScalar) && [...top.keys()].every((name) => columns.has(looseName(name)));
}

function toPart(table: string, content: Value, line: number, file: string, tree: Tree, context: ReadContext): Part {
  const labelled = isMapping(content) && !isJson(file) && content === tree.documents[0];
  const known = new Set(labelled ? context.columnsOf?.(table)?.map(looseName) : []);
  const items = isMapping(content) ? [...content.values()] : (content ?? []);
  const refuse = (at: number): Failure =>
    new Failure(`Expected the rows of "${table}", each a mapping of columns to values.`, {
      place: { file, line: at },
      hint: "A file holds one table's rows, or maps table names to their rows. Rows are a list, or a mapping of labels to rows.",
    });
  if (!Array.isArray(items)) throw refuse(line);
  const list = new ColumnList();
  const rows: Row[] = [];
  for (const item of items) {
    // Database Rider writes an empty table as a list with one empty item.
    const isEmpty = isJson(file) ? isMapping(item) && item.size === 0 : item === null;
    if (isEmpty && Array.isArray(content) && (items.length === 1 || (item && context.reading.conventions === 'rider')))
      continue;
    if (!isMapping(item)) throw refuse(rows.at(-1)?.line ?? line);
    if (labelled) refuseRailsRow(item, known, { file, line: tree.lines.get(item) });
    const row: Row = { line: tree.lines.get(item) ?? line, values: [] };
    for (const [name, value] of item) row.values[list.indexOf(name, file, row.line)] = value;
    rows.push(row);
  }
  return {
    table,
    place: { file, line },
    columns: list.columns,
    *rows() {
      for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) yield rows.slice(start, start + ROWS_AT_ONCE);
    },
  };
}

const isDjangoRow = (item: Value): boolean =>
  isMapping(item) && typeof item.get('model') === 'string' && isMapping(item.get('fields'));

/** Removes the keys of a top mapping that are neither rows nor tables. */
function dropNonData(top: Mapping, ownTable: string, { templates }: Tree, context: ReadContext): void {
  if (typeof top.get('$schema') === 'string' && !context.columnsOf?.(ownTable)?.includes('$schema'))
    top.delete('$schema');
  const header = top.get('_fixture');
  const ignored = isMapping(header) ? ['_fixture', ...[header.get('ignore') ?? []].flat()] : [];
  if (isMapping(top.get('DEFAULTS')) && !context.columnsOf?.('DEFAULTS')) ignored.push('DEFAULTS');
  for (const label of ignored) top.delete(String(label));
  if (!templates?.size || (context.columnsOf?.(ownTable) && holdsOneTable(top, ownTable, context))) return;
  for (const name of templates) top.delete(name);
}

/** Finds the tables in a tree, whichever of the usual shapes it has. */
export function partsOf(tree: Tree, file: string, context: ReadContext): Part[] {
  const ownTable = tableOfFile(file, context);
  const documents = tree.documents.filter((document) => document !== null);
  const ownPart = (content: Value): Part[] => [toPart(ownTable, content, 1, file, tree, context)];
  if (documents.length === 0 && context.columnsOf?.(ownTable)) return ownPart(null);
  if (documents.length === 0) context.reporter.warn('This file is empty, and is not named after a table.', { file });
  return documents.flatMap((top) => {
    if (Array.isArray(top) && top.some(isDjangoRow) && !context.columnsOf?.(ownTable)?.includes('fields')) {
      throw needsDjango(file);
    }
    if (isMapping(top)) dropNonData(top, ownTable, tree, context);
    if (isMapping(top) && top.size === 0 && !context.columnsOf?.(ownTable)) return [];
    if (isMapping(top) && isOneRow(top, ownTable, context)) return ownPart([top]);
    if (!isMapping(top) || holdsOneTable(top, ownTable, context)) return ownPart(top);
    return Array.from(top, ([table, rows]) => toPart(table, rows, tree.keyLines.get(table) ?? 1, file, tree, context));
  });
}
