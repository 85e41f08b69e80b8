import { quoteName } from '../../../sql/quoting/mysql.ts';
import { tagOf } from '../../baseline.ts';

/** MySQL's schemas are databases. */
export interface Schema {
  name: string;
  collation: string;
  /** What follows the name in its CREATE DATABASE. */
  options: string;
}

export interface Named {
  schema: string;
  name: string;
}

export interface Column {
  name: string;
  type: string;
  hasLiteralDefault: boolean;
}

export interface Table extends Named {
  /** Names the copy of its rows, and its template. */
  id: number;
  /** A `remote` table's rows are stored somewhere else. Sequences and versioned tables are MariaDB's. */
  kind: 'plain' | 'sequence' | 'versioned' | 'remote';
  engine: string;
  partitioned: boolean;
  definition: string;
  /** Where that text may have lost something, the store has an empty table of this shape, which lacks these clauses. */
  template?: { lacks: string[] } | undefined;
  /** Clauses that each ALTER TABLE needs, as float-defaults.ts explains. */
  floatDefaults: string[];
  /** The session's settings that its full-text indexes were built with. */
  stopwords?: string | undefined;
  /** The columns that take a value. */
  columns: Column[];
  /** The primary key, if its copy is indexed by it. */
  key: string[];
  /** The column with AUTO_INCREMENT, and its next value. */
  counted?: string | undefined;
  counter: string | null;
  /** The counter does not follow from the rows, so a restart may lower it. */
  counterLeads: boolean;
  /** Only then is there a copy. */
  hasRows: boolean;
  /** The number of rows in the copy. */
  size?: number;
}

/** A view, routine, trigger or event. */
export interface Program extends Named {
  /** As SHOW CREATE and DROP spell it. */
  kind: string;
  definition: string;
  sqlMode: string;
  /** That of `definition`, whose bytes are kept as text/raw-bytes.ts describes. */
  characterSet: string;
  collation: string;
  /** The database's default when it was created, which its variables have. */
  schemaCollation: string | undefined;
  timeZone: string;
  /** Whether dbrig added it. */
  isOwn?: boolean;
}

/** All that is needed to build the seeded databases again, but for their rows. */
export interface Model {
  /** The database that users connect to, which is one of `schemas`. */
  main: string;
  /** The database that holds the rows. */
  store: string;
  /** Whether the server turns the names of databases and tables to lower case. */
  lowersNames: boolean;
  schemas: Schema[];
  tables: Table[];
  programs: Program[];
}

export function pathOf({ schema, name }: Named): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}

export function copyOf(model: Model, table: Table): string {
  return pathOf({ schema: model.store, name: `rows_${table.id}` });
}

export function templateOf(model: Model, table: Table): string {
  return pathOf({ schema: model.store, name: `shape_${table.id}` });
}

/** A table or routine in the store that serves one database's `dbrig_reset()`. */
export function ownObject(model: Model, purpose: string): string {
  return pathOf({ schema: model.store, name: `${purpose}_${tagOf(model.main)}` });
}

export function counterSetting(table: Table): string {
  return `ALTER TABLE ${pathOf(table)} ${[`AUTO_INCREMENT = ${table.counter}`, ...table.floatDefaults].join(', ')}`;
}

export function columnList(table: Table): string {
  return table.columns.map((column) => quoteName(column.name)).join(', ');
}

/** Inserts the seeded rows. They are named `seeded`, for a clause that follows. */
export function insertSeeded(model: Model, table: Table): string {
  const columns = columnList(table);
  return `INSERT INTO ${pathOf(table)} (${columns}) SELECT ${columns} FROM ${copyOf(model, table)} seeded`;
}
