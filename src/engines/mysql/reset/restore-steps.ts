import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Column, columnList, copyOf, insertSeeded, type Model, pathOf, type Table } from './model.ts';
import { loggedKey, ownObject } from './tracking.ts';

const DO_NOTHING = 'DO 0';
const COMPARED_EXACTLY = /^(\w*int|decimal|float|double|bit|date|datetime|timestamp|time|year)$/i;

/** Text is compared as bytes: a collation takes `a` for `A `. */
function isUnchanged({ name, type }: Column): string {
  const value = (alias: string): string =>
    COMPARED_EXACTLY.test(type) ? `${alias}.${quoteName(name)}` : `CAST(${alias}.${quoteName(name)} AS BINARY)`;
  return `${value('present')} <=> ${value('seeded')}`;
}

/** The statement that removes the rows that were not seeded, and the one that adds those that are then missing. */
export function restoreSteps(model: Model, table: Table): [string, string] {
  const path = pathOf(table);
  if (table.kind === 'remote' || table.kind === 'versioned') return [DO_NOTHING, DO_NOTHING];
  if (!table.hasRows) return [`DELETE FROM ${path}`, DO_NOTHING];
  const [first] = table.key;
  if (first === undefined) return [`DELETE FROM ${path}`, insertSeeded(model, table)];
  const sameKey = table.key.map((name) => `present.${quoteName(name)} = seeded.${quoteName(name)}`).join(' AND ');
  const sameRow = [sameKey, ...table.columns.map(isUnchanged)].join(' AND ');
  return [
    `DELETE present FROM ${path} present LEFT JOIN ${copyOf(model, table)} seeded ON ${sameRow}
      WHERE seeded.${quoteName(first)} IS NULL`,
    `${insertSeeded(model, table)} WHERE NOT EXISTS (SELECT 1 FROM ${path} present WHERE ${sameKey})`,
  ];
}

/**
 * The same two statements for the rows whose keys were logged, and a third that sets `@dbrig_whole` if that was
 * enough. It is not if the table was truncated and then written.
 */
export function keyedSteps(model: Model, table: Table): [string, string, string] | undefined {
  const key = loggedKey(table);
  if (!key) return undefined;
  const [path, keys] = [pathOf(table), `${ownObject(model, 'keys')} written`];
  const values = table.columns.map(({ name }) => `seeded.${quoteName(name)}`).join(', ');
  return [
    `DELETE present FROM ${keys} STRAIGHT_JOIN ${path} present ON present.${key} = written.row_key`,
    `INSERT INTO ${path} (${columnList(table)})
      SELECT ${values} FROM ${keys} STRAIGHT_JOIN ${copyOf(model, table)} seeded ON seeded.${key} = written.row_key`,
    `SELECT COUNT(*) = ${table.size} INTO @dbrig_whole FROM ${path}`,
  ];
}

/** A MariaDB sequence is a table of one row, and inserting replaces that row. */
export function restoreSequence(model: Model, sequence: Table): string {
  const same = sequence.columns.map(isUnchanged).join(' AND ');
  return `
    IF NOT EXISTS (SELECT 1 FROM ${pathOf(sequence)} present JOIN ${copyOf(model, sequence)} seeded ON ${same}) THEN
      ${insertSeeded(model, sequence)};
    END IF;`;
}
