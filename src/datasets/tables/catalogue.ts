import { basename } from 'node:path';
import { Failure, type Place } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import { looseName } from '../part.ts';
import type { ValueType } from '../values/convert.ts';

export interface Column extends ValueType {
  name: string;
  /** Its name in SQL. */
  sql: string;
  /** Its type in SQL, without any constraint. */
  type: string;
  hasDefault: boolean;
  /** It draws numbers from a sequence or counter. */
  isSerial: boolean;
  isGenerated: boolean;
}

export interface Table {
  schema: string;
  name: string;
  /** Its name in SQL. */
  sql: string;
  /** What selects its own rows, and none of a table that inherits from it. */
  from: string;
  /** Shared by a table and its partitions. */
  family: string;
  /** The user's SQL finds it without its schema. */
  isVisible: boolean;
  /** False for views, partitions, and the tables of extensions and migration tools. */
  holdsData: boolean;
  rollsBack: boolean;
  columns: Column[];
  /** The primary key, then the unique ones. */
  keys: Column[][];
}

export interface ForeignKey {
  name: string;
  child: Table;
  parent: Table;
  columns: Column[];
  parentColumns: Column[];
  onDelete: 'cascade' | 'set null' | 'other';
  /** A key that is only partly NULL is an error. */
  matchesFully: boolean;
  /** The server has checked all rows that exist. */
  isValidated: boolean;
}

export interface Catalogue {
  tables: Table[];
  foreignKeys: ForeignKey[];
}

export function columnsNamed({ columns }: Pick<Table, 'columns'>, names: string[]): Column[] {
  return names.flatMap((name) => columns.find((column) => column.name === name) ?? []);
}

/** The key that the application numbers by itself, from a sequence which nothing in the schema links to it. */
export function bareKey(keys: Column[][]): Column | undefined {
  const [column, other] = keys[0] ?? [];
  return other || column?.hasDefault ? undefined : column;
}

/** What Hibernate, JHipster and habit call the sequence of such a key, the likeliest first. */
export function usualSequenceNames(table: string, key: string): string[] {
  return [`${table}_seq`, `${table}_${key}_seq`, `seq_${table}`, 'hibernate_sequence', 'sequence_generator'];
}

function qualifiedName({ schema, name }: Table): string {
  return `${schema}.${name}`;
}

/** The name that messages and exported files give it. */
export function labelOf(table: Table): string {
  return table.isVisible ? table.name : qualifiedName(table);
}

const LIKENESSES: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.trim().toLowerCase(),
  (name) => looseName(name.replace(/["`]/g, '')),
];

/** Finds things by the first of their spellings, and the strictest likeness, that matches any. */
function finder<T>(items: T[], spellings: ((item: T) => string)[]): (name: string) => T[] {
  const indexes = LIKENESSES.flatMap((likeness) =>
    spellings.map((spelling) => {
      const index = new Map<string, T[]>();
      for (const item of items) {
        const key = likeness(spelling(item));
        index.set(key, [...(index.get(key) ?? []), item]);
      }
      return (name: string) => index.get(likeness(name));
    }),
  );
  return (name) => indexes.map((lookUp) => lookUp(name)).find(Boolean) ?? [];
}

function ambiguous(name: string, candidates: string[], place: Place | undefined): Failure {
  return new Failure(`"${name}" can be ${candidates.join(' or ')}.`, { place, hint: 'Write the name exactly.' });
}

export interface TableNames {
  find(name: string): Table[];
  /** Fails unless exactly one table has the name. */
  get(name: string, place?: Place): Table;
}

export function tableNames({ tables }: Catalogue): TableNames {
  const find = finder(tables, [labelOf, qualifiedName, (table) => table.name]);
  return {
    find,
    get(name, place) {
      const [table, ...others] = find(name);
      if (table && others.length > 0) throw ambiguous(name, [table, ...others].map(qualifiedName), place);
      if (table) return table;
      const names = tables.map(name.includes('.') ? qualifiedName : (candidate) => candidate.name);
      const fromFileName = place && basename(place.file).includes(`${name}.`);
      const advice = fromFileName ? 'A file of one table must have its name, as users.csv does for users.' : undefined;
      const hint = tables.length === 0 ? 'The database has no tables. `migrations` creates them.' : advice;
      throw new Failure(`There is no table "${name}".${didYouMean(name, names)}`, { place, hint });
    },
  };
}

export function columnNames(table: Table): (name: string, place?: Place) => Column {
  const find = finder(table.columns, [(column) => column.name]);
  const namesOf = (columns: Column[]): string[] => columns.map((column) => column.name);
  return (name, place) => {
    const [column, ...others] = find(name);
    if (column && others.length > 0) throw ambiguous(name, namesOf([column, ...others]), place);
    if (column) return column;
    const names = namesOf(table.columns);
    const hint = `Its columns are ${names.join(', ')}.`;
    throw new Failure(`${labelOf(table)} has no column "${name}".${didYouMean(name, names)}`, { place, hint });
  };
}

/** Parents before their children, and otherwise in the order given. A cycle is cut where it closes. */
export function parentsFirst(tables: Table[], foreignKeys: ForeignKey[]): Table[] {
  const seen = new Set<Table>();
  const ordered: Table[] = [];
  function visit(table: Table): void {
    if (seen.has(table)) return;
    seen.add(table);
    for (const { child, parent } of foreignKeys) {
      if (child.family === table.family) tables.filter(({ family }) => family === parent.family).forEach(visit);
    }
    ordered.push(table);
  }
  tables.forEach(visit);
  return ordered;
}
