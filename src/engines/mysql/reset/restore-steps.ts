import { quoteName } from '../../../sql/quoting/mysql.ts';
import { type Column, copyOf, insertSeeded, type Model, pathOf, type Table } from './model.ts';

/** Up to here, comparing all of a table's rows costs about as much as one more statement. */
const SMALL_TABLE_ROWS = 200;
const DO_NOTHING = 'DO 0';
const COMPARED_EXACTLY = /^(\w*int|decimal|float|double|date|datetime|timestamp|time|year)$/i;

/** Text is compared as bytes: a collation takes `a` for `A `. */
function isUnchanged({ name, type }: Column): string {
  const value = (alias: string): string =>
    /^bit$/i.test(type)
      ? `${alias}.${quoteName(name)} + 0`
      : COMPARED_EXACTLY.test(type)
        ? `${alias}.${quoteName(name)}`
        : `CAST(${alias}.${quoteName(name)} AS BINARY)`;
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

/** For a large table with a counter as its key: the statement that removes the rows beyond the seeded ones. */
export function tailStep(table: Table): string | undefined {
  const { key, columns, counter, size = 0 } = table;
  const column = columns.find(({ name }) => name === key[0]);
  const suits = size > SMALL_TABLE_ROWS && table.kind === 'plain' && column && /^\w*int$/i.test(column.type);
  return suits && counter && table.counted === column.name
    ? `DELETE FROM ${pathOf(table)} WHERE ${quoteName(column.name)} >= ${counter}`
    : undefined;
}

/** A MariaDB sequence is a table of one row, and inserting replaces that row. */
export function restoreSequence(model: Model, sequence: Table): string {
  const same = sequence.columns.map(isUnchanged).join(' AND ');
  return `
    IF NOT EXISTS (SELECT 1 FROM ${pathOf(sequence)} present JOIN ${copyOf(model, sequence)} seeded ON ${same}) THEN
      ${insertSeeded(model, sequence)};
    END IF;`;
}
