import type { RowDataPacket } from 'mysql2';
import type { Client } from '../connect.ts';

export const OF_USERS = "table_schema NOT IN ('mysql', 'sys', 'information_schema', 'performance_schema')";

export async function select(client: Client, sql: string): Promise<string[][]> {
  const [rows] = await client.query<RowDataPacket[][]>({ sql, rowsAsArray: true });
  return rows.map((row) => row.map(String));
}
