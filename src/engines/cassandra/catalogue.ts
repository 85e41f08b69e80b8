import type { Session } from './connect.ts';
import { quoteName } from './cql.ts';

export interface Column {
  name: string;
  kind: 'partition_key' | 'clustering' | 'static' | 'regular';
  /** As CQL writes it. */
  type: string;
}

export interface Table {
  keyspace: string;
  name: string;
  id: string;
  /** Whether it has a default TTL. */
  expires: boolean;
  columns: Column[];
}

export const isKey = ({ kind }: Column): boolean => kind === 'partition_key' || kind === 'clustering';
export const hasCounters = ({ columns }: Pick<Table, 'columns'>): boolean =>
  columns.some(({ type }) => type === 'counter');
export const fullName = ({ keyspace, name }: Pick<Table, 'keyspace' | 'name'>): string =>
  `${quoteName(keyspace)}.${quoteName(name)}`;

/** The tables of a keyspace, without its views. */
export async function tablesOf({ run }: Session, keyspace: string): Promise<Table[]> {
  const select = (what: string): ReturnType<typeof run> => run(`SELECT ${what} WHERE keyspace_name = ?`, [keyspace]);
  const [tables, columns] = await Promise.all([
    select('table_name, id, default_time_to_live FROM system_schema.tables'),
    select('table_name, column_name, kind, type FROM system_schema.columns'),
  ]);
  return tables.rows.map(({ table_name: name, id, default_time_to_live: ttl }) => ({
    keyspace,
    name,
    id: String(id),
    expires: ttl > 0,
    columns: columns.rows
      .filter((row) => row.table_name === name)
      .map(({ column_name, kind, type }) => ({ name: column_name, kind, type })),
  }));
}

export async function keyspacesOf({ run }: Session): Promise<string[]> {
  return (await run('SELECT keyspace_name FROM system_schema.keyspaces')).rows.map((row) => row.keyspace_name);
}
