import { literal, quoteName } from '../../../sql/quoting/mysql.ts';
import type { Client } from '../connect.ts';
import { floatDefaults } from '../float-defaults.ts';
import { OF_USERS, select } from './select.ts';

// A restart forgets the values that a bulk insert reserved and did not use. Old versions forget deleted rows' too.

/** A table's schema and name, and its next AUTO_INCREMENT value. */
export type Counter = [string, string, string];

const nameOf = (schema: string, table: string): string => `${quoteName(schema)}.${quoteName(table)}`;

/** MySQL 8 would answer from statistics of up to a day ago. The others do not have the variable. */
async function readAfresh(client: Client): Promise<void> {
  const known = await select(client, "SHOW VARIABLES LIKE 'information\\_schema\\_stats\\_expiry'");
  if (known.length > 0) await client.query('SET SESSION information_schema_stats_expiry = 0');
}

async function counters(client: Client, condition: string): Promise<Counter[]> {
  const sql = `SELECT table_schema, table_name, auto_increment FROM information_schema.tables WHERE ${condition}`;
  return (await select(client, sql)) as Counter[];
}

/** The counters that do not follow from their table's rows. */
export async function leadingCounters(client: Client): Promise<Counter[]> {
  await readAfresh(client);
  const used = await counters(client, `${OF_USERS} AND auto_increment > 1`);
  if (used.length === 0) return [];
  const columns = await select(
    client,
    `SELECT table_schema, table_name, column_name FROM information_schema.columns
     WHERE ${OF_USERS} AND extra LIKE '%auto_increment%'`,
  );
  const columnOf = new Map(columns.map(([schema = '', table = '', column]) => [nameOf(schema, table), column]));
  const leading: Counter[] = [];
  for (const counter of used) {
    const table = nameOf(counter[0], counter[1]);
    const [[largest] = []] = await select(client, `SELECT MAX(${quoteName(columnOf.get(table) ?? '')}) FROM ${table}`);
    if (largest !== String(BigInt(counter[2]) - 1n)) leading.push(counter);
  }
  return leading;
}

export async function restoreCounters(client: Client, noted: Counter[]): Promise<void> {
  await readAfresh(client);
  for (const [schema, table, next] of noted) {
    const [now] = await counters(client, `table_schema = ${literal(schema)} AND table_name = ${literal(table)}`);
    if (now?.[2] === next) continue;
    const floats = await select(
      client,
      `SELECT column_name FROM information_schema.columns WHERE table_schema = ${literal(schema)}
       AND table_name = ${literal(table)} AND data_type = 'float' AND column_default IS NOT NULL`,
    );
    const clauses = [
      `AUTO_INCREMENT = ${BigInt(next)}`,
      ...(await floatDefaults(client, nameOf(schema, table), floats.flat())),
    ];
    await client.query(`ALTER TABLE ${nameOf(schema, table)} ${clauses.join(', ')}`);
  }
}
