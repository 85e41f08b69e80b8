import { Failure } from '../../base/errors.ts';
import { ColumnList, type Part } from '../part.ts';
import { needsDjango } from './models.ts';
import { RowSpool } from './row-spool.ts';

type Attributes = Record<string, string>;
type Cell = string | null | undefined;

interface Collected {
  line: number;
  list: ColumnList;
  spool: RowSpool;
  flat: boolean;
}

/** Marks a `[` that was written as a character reference. No well-formed text holds a lone surrogate. */
export const ESCAPED_BRACKET = '\ud800[';

/** Which elements of DbUnit's full format may be inside which. */
const CHILDREN: Record<string, string[]> = { table: ['column', 'row'], row: ['value', 'null', 'none'] };

function textOf(raw: string): string {
  return raw.includes(ESCAPED_BRACKET) ? raw.replaceAll(ESCAPED_BRACKET, '[') : raw;
}

function cellOf(raw: string): string | null {
  return raw === '[null]' || raw === '[NULL]' ? null : textOf(raw);
}

/** Reads `_x0020_`, the SQL/XML spelling of a character that an XML name cannot hold. */
function nameOf(xmlName: string): string {
  return xmlName.replace(/_x([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** Collects tables from the events of an XML parser, in DbUnit's flat format or its full one. */
export class XmlTables {
  /** Where the latest element starts. */
  line = 1;
  readonly #file: string;
  readonly #tables = new Map<string, Collected>();
  readonly #open: string[] = [];
  /** The element below the root that is open. It is a flat row unless it turns out to have children. */
  #outer = { attributes: {} as Attributes, line: 1, isFull: false, columns: [] as number[] };
  #row = { line: 1, cells: [] as Cell[] };
  #text = '';

  constructor(file: string) {
    this.#file = file;
  }

  #fail(message: string, hint?: string, line = this.line): never {
    throw new Failure(message, { place: { file: this.#file, line }, hint });
  }

  #table(name: string): Collected {
    let table = this.#tables.get(name);
    if (!table) {
      table = { line: this.#outer.line, list: new ColumnList(), spool: new RowSpool(), flat: !this.#outer.isFull };
      this.#tables.set(name, table);
    }
    return table;
  }

  #fullTable(): Collected {
    return this.#table(textOf(this.#outer.attributes.name ?? this.#fail('A <table> needs a name attribute.')));
  }

  open(name: string, attributes: Attributes): void {
    const depth = this.#open.push(name);
    this.#text = '';
    if (depth === 1 && name === 'django-objects') throw needsDjango(this.#file);
    if (depth === 1 && name.toLowerCase() !== 'dataset') this.#fail(`The root element is <${name}>, not <dataset>.`);
    if (depth === 2) this.#outer = { attributes, line: this.line, isFull: false, columns: [] };
    if (depth <= 2) return;
    const parent = this.#open[depth - 2] ?? '';
    if (this.#open[1] !== 'table' || !Object.hasOwn(CHILDREN, parent) || !CHILDREN[parent]?.includes(name)) {
      this.#fail(
        `<${name}> cannot be inside <${parent}>.`,
        'In flat XML, a row is one element and columns are its attributes.',
      );
    }
    this.#outer.isFull = true;
    if (name === 'row') this.#row = { line: this.line, cells: [] };
  }

  text(text: string): void {
    const inside = this.#open.at(-1);
    if (this.#open.length > 2 && (inside === 'column' || inside === 'value')) this.#text += text;
    else if (inside && text.trim()) this.#fail(`<${inside}> holds text outside any attribute or value.`);
  }

  close(): void {
    const name = this.#open.pop() ?? '';
    if (this.#open.length === 1) this.#closeOuter(name);
    else if (name === 'column') this.#closeColumn();
    else if (name === 'row') this.#closeRow();
    else if (name === 'value') this.#row.cells.push(cellOf(this.#text));
    else this.#row.cells.push(name === 'null' ? null : undefined);
  }

  #closeColumn(): void {
    this.#outer.columns.push(this.#fullTable().list.indexOf(textOf(this.#text.trim()), this.#file, this.line));
  }

  #closeRow(): void {
    const { line, cells } = this.#row;
    const { columns } = this.#outer;
    if (cells.length > columns.length) {
      this.#fail(`This row has ${cells.length} values, but its table has ${columns.length} columns.`, undefined, line);
    }
    const values: Cell[] = [];
    for (const [position, index] of columns.entries()) values[index] = cells[position];
    this.#fullTable().spool.add(line, values);
  }

  #closeOuter(name: string): void {
    const { attributes, line, isFull } = this.#outer;
    if (isFull || (name === 'table' && Object.keys(attributes).join() === 'name')) {
      this.#fullTable();
      return;
    }
    const { list, spool } = this.#table(name);
    const values: Cell[] = [];
    for (const column in attributes) values[list.indexOf(column, this.#file, line)] = cellOf(attributes[column] ?? '');
    if (values.length > 0) spool.add(line, values);
  }

  parts(): Part[] {
    return Array.from(this.#tables, ([name, { line, list, spool, flat }]) => ({
      table: nameOf(name),
      place: { file: this.#file, line },
      columns: list.columns.map((column) => ({ ...column, name: nameOf(column.name) })),
      rows: () => spool.rows(),
      omitsNulls: flat,
      dropsTime: true,
    }));
  }
}
