import type { RowDataPacket } from 'mysql2';
import { quoteName } from '../../sql/quoting/mysql.ts';
import type { Client } from './connect.ts';

/**
 * The server shows six digits of a FLOAT's default, and every ALTER TABLE and LIKE rounds it to those. Returns the clauses
 * that keep the others. `columns` are the table's floats that have a default.
 */
export async function floatDefaults(client: Client, table: string, columns: string[]): Promise<string[]> {
  const clauses: string[] = [];
  for (const column of columns.map(quoteName)) {
    // Only an insert sees the default without a row. This one overflows before it writes.
    const reading = `INSERT INTO ${table} (${column}) VALUES (EXP(1000 + 0 * (@dbrig_default := DEFAULT(${column}) + 0e0)))`;
    await client.query(`SET @dbrig_default = NULL`);
    await client.query(reading).catch(() => {});
    const [[row]] = await client.query<RowDataPacket[]>('SELECT @dbrig_default + 0e0 AS exact');
    const exact = Number(row?.exact ?? 0);
    if (Math.fround(Number(exact.toPrecision(6))) !== exact)
      clauses.push(`ALTER ${column} SET DEFAULT ${exact.toExponential()}`);
  }
  return clauses;
}
