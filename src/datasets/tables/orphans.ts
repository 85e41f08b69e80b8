import { Failure, type Place } from '../../base/errors.ts';
import { count } from '../../base/format.ts';
import { converterFor } from '../values/convert.ts';
import { plainNumber } from '../values/numbers.ts';
import type { BoundPart } from './bind.ts';
import { type Column, type ForeignKey, labelOf } from './catalogue.ts';
import type { Cell, Selected, TableSession } from './session.ts';

/** The number of rows without a parent, by the JSON of their key. */
type Orphans = Map<string, number>;

const MOST_KEYS = 1000;

const idOf = ({ child, name }: ForeignKey): string => `${child.sql} ${name}`;

export function hasKey({ columns, matchesFully }: ForeignKey, prefix = ''): string {
  return `(${columns.map(({ sql }) => `${prefix}${sql} IS NOT NULL`).join(matchesFully ? ' OR ' : ' AND ')})`;
}

async function findOrphans(session: TableSession, key: ForeignKey, limit = ''): Promise<Orphans> {
  const own = key.columns.map(({ sql }) => `c.${sql}`);
  const match = key.parentColumns.map(({ sql }, at) => `p.${sql} = ${own[at]}`).join(' AND ');
  const rows = await session.query(`
    SELECT COUNT(*), ${key.columns.map((column) => session.textOf(column, `c.${column.sql}`)).join()}
    FROM ${key.child.from} c WHERE ${hasKey(key, 'c.')} AND NOT EXISTS (SELECT 1 FROM ${key.parent.from} p WHERE ${match})
    GROUP BY ${own.join()} ORDER BY ${own.join()} ${limit}`);
  return new Map(rows.map(([amount, ...values]) => [JSON.stringify(values), Number(amount)]));
}

/** The server prints a value in its own way, which is not always the file's. */
function likeness(columns: Column[], cells: Cell[]): string {
  const loose = (column: Column, text: string): string =>
    column.kind === 'other' ? text.replace(/\W/g, '') : plainNumber(text.trimEnd()).replace(/(?<=\d)T(?=\d)/, ' ');
  return JSON.stringify(columns.map((column, at) => cells[at] && loose(column, cells[at]).toLowerCase()));
}

async function locate(key: ForeignKey, keys: Selected[], sources: BoundPart[]): Promise<[Place, Selected] | undefined> {
  const converters = key.columns.map((column) => converterFor(column, {}));
  const reread = (values: Selected): Cell[] => values.map((value, at) => value && converters[at]?.(value));
  const wanted = new Map(keys.map((values) => [likeness(key.columns, reread(values)), values]));
  for (const source of sources) {
    const positions = key.columns.map(({ name }) => source.columns.findIndex((column) => column.name === name));
    for await (const rows of source.rows()) {
      for (const { line, cells } of rows) {
        const own = positions.map((at) => cells[at]);
        const values = wanted.get(likeness(key.columns, own));
        if (values) return [{ file: source.part.place.file, line }, values];
      }
    }
  }
  return undefined;
}

/** Checks, at the end of a load, the foreign keys that were off during it. */
export class OrphanCheck {
  readonly #session: TableSession;
  /** Rows that had no parent before are not this load's doing. */
  readonly #before = new Map<string, Orphans>();

  constructor(session: TableSession) {
    this.#session = session;
  }

  /** Comes before the first write that can break the key. */
  async watch(key: ForeignKey, startsEmpty = false): Promise<void> {
    if (this.#before.has(idOf(key))) return;
    this.#before.set(idOf(key), startsEmpty || key.isValidated ? new Map() : await findOrphans(this.#session, key));
  }

  async check(key: ForeignKey, loaded: BoundPart[]): Promise<void> {
    const before = this.#before.get(idOf(key));
    if (!before) return;
    const now = await findOrphans(this.#session, key, `LIMIT ${before.size + MOST_KEYS}`);
    const added = [...now].filter(([text, amount]) => amount > (before.get(text) ?? 0));
    if (added.length === 0) return;
    const keys = added.map(([text]): Selected => JSON.parse(text));
    const [own = [], parents = []] = [key.child, key.parent].map(({ family }) =>
      loaded.filter(({ table }) => table.family === family),
    );
    const [place, values = []] = (await locate(key, keys, own)) ?? [undefined, keys[0]];
    const show = (columns: Column[]): string =>
      columns.map(({ name }, at) => `${name}=${values[at] ?? 'NULL'}`).join(', ');
    const [child, parent] = [labelOf(key.child), labelOf(key.parent)];
    const others = `${count(keys.length - 1, 'other key')}${keys.length < MOST_KEYS ? '' : ' or more'}`;
    const message = [
      `${place ? 'This' : 'A'} row of ${child} has ${show(key.columns)}, but ${parent} has no row with`,
      `${show(key.parentColumns)} (foreign key ${key.name}).`,
      ...(keys.length > 1 ? [`The same holds for ${others}.`] : []),
    ];
    throw new Failure(message.join(' '), {
      place: place ?? (own[0] ?? parents[0])?.part.place,
      hint: own.length === 0 ? `To empty ${child} too, name it in the data set with no rows.` : undefined,
    });
  }
}
