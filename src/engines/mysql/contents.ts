import type { Side } from '../../datasets/diff.ts';
import { quoteName } from '../../sql/quoting/mysql.ts';
import { contentsBy } from '../contents.ts';
import type { Column, Table } from './reset/model.ts';
import { select } from './reset/session.ts';
import { BYTES, type State, withState } from './states.ts';

function textOf({ name, type }: Column): string {
  const column = quoteName(name);
  if (BYTES.test(type)) return `CONCAT('0x', HEX(${column}))`;
  // A float prints with six digits, so the longer form is needed where those do not say it all.
  if (/^float$/i.test(type)) {
    return `IF(ABS(CAST(${column} AS CHAR) - ${column}) <= ABS(${column}) / 33554432, CAST(${column} AS CHAR), CAST(${column} + 0e0 AS CHAR))`;
  }
  return `CAST(${/^bit$/i.test(type) ? `CAST(${column} AS UNSIGNED)` : column} AS CHAR)`;
}

const textsOf = ({ columns }: Table, names: string[]): string[] =>
  names.map((name) => textOf(columns.find((column) => column.name === name) as Column));
const digestOf = (table: Table, names: string[]): string =>
  `SHA2(CONCAT(${["''", ...textsOf(table, names).map((text) => `QUOTE(${text})`)]}), 256)`;

function sideOf({ client, model, sourceOf, stream }: State, onlyMain: boolean): Side {
  const compared = model.tables.filter(
    ({ kind, schema }) => kind !== 'sequence' && kind !== 'remote' && (!onlyMain || schema === model.main),
  );
  const byName = new Map(
    compared.map((table) => [table.schema === model.main ? table.name : `${table.schema}.${table.name}`, table]),
  );
  return {
    tables: new Map(
      Array.from(byName, ([name, { columns, key }]) => [name, { columns: columns.map((column) => column.name), key }]),
    ),
    async checksum(name, columns) {
      const table = byName.get(name) as Table;
      const sum = `CONCAT(COUNT(*), ' ', SUM(CAST(CONV(LEFT(${digestOf(table, columns)}, 15), 16, 10) AS UNSIGNED)))`;
      return (
        (sourceOf(table) &&
          (await select<{ sum: string }>(client, `SELECT ${sum} AS sum FROM ${sourceOf(table)}`))[0]?.sum) ||
        ''
      );
    },
    async *rows(name, { columns, key }) {
      const table = byName.get(name) as Table;
      const values = [`CAST(${digestOf(table, key)} AS BINARY)`, ...textsOf(table, columns)];
      if (sourceOf(table)) yield* stream(`SELECT ${values} FROM ${sourceOf(table)} ORDER BY 1`);
    },
  };
}

export const contents = contentsBy((database, name, task, use) =>
  withState(database, undefined, task, (seeded) =>
    withState(database, name, task, (now) => use(sideOf(seeded, name !== database.spec.database), sideOf(now, false))),
  ),
);
