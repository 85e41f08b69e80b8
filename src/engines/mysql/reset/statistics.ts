// A trigger would change what a client sees, such as its insert id and its lock waits. So the tables that were written are
// found by what the server counts anyway.

import { tagOf } from '../../baseline.ts';
import { quoteText } from '../connect.ts';
import type { Model } from './model.ts';
import { type Session, select } from './session.ts';

/** Queries for a `label`, which names a table, and a number `n`. */
export interface Statistics {
  /** The rows that were inserted, updated and deleted since the server started, whether or not that was committed. */
  writes: string;
  /** InnoDB's number for the table, which TRUNCATE renews and RENAME takes along. */
  identities: string;
  /** Not a query of that kind: the count of writes to the table whose writes a reset counts itself. */
  ownWrites: string;
}

/**
 * A number, because the server joins on long texts without an index. Two tables that share one, as do names that differ
 * only in case, share the sum of their numbers, which only costs a comparison.
 */
export const labelOf = (path: string): string => `CRC32(LOWER(CONVERT(${path} USING utf8mb4)))`;

export async function statisticsOf({ client, mariadb }: Session, model: Model): Promise<Statistics> {
  const [view, schema, table, count] = mariadb
    ? ['information_schema.table_statistics', 'table_schema', 'table_name', 'rows_changed']
    : ['performance_schema.table_io_waits_summary_by_table', 'object_schema', 'object_name', 'count_write'];
  const schemas = model.schemas.map(({ name }) => quoteText(name.toLowerCase()));
  const isOld = (await select(client, "SHOW TABLES FROM information_schema LIKE 'INNODB_SYS_TABLES'")).length > 0;
  return {
    writes: `
      SELECT ${labelOf(`CONCAT(${schema}, '/', ${table})`)} AS label, SUM(${count}) AS n FROM ${view}
      WHERE ${count} > 0 AND LOWER(${schema}) IN (${schemas}) GROUP BY 1`,
    identities: `
      SELECT ${labelOf("LEFT(REPLACE(name, '@002d', '-'), 129)")} AS label, SUM(table_id) AS n
      FROM information_schema.${isOld ? 'innodb_sys_tables' : 'innodb_tables'} GROUP BY 1`,
    ownWrites: `
      SELECT SUM(${count}) FROM ${view} WHERE ${schema} = ${quoteText(model.store)} AND ${table} = 'state_${tagOf(model.main)}'`,
  };
}
