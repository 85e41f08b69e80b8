import { sha256 } from '../../../base/digest.ts';
import { Failure } from '../../../base/errors.ts';
import type { Table } from '../catalogue.ts';
import type { Session } from '../connect.ts';
import { quoteName } from '../cql.ts';

/** What the server's own bookkeeping says of one table. Any change to its rows changes this. */
export interface Wear {
  writes: number;
  truncated: string;
}

export interface Node {
  release: number;
  /** A digest of every keyspace's schema. */
  schemaVersion: string;
  truncations: Map<string, string>;
}

export async function nodeOf({ run }: Session): Promise<Node> {
  const [row] = (await run('SELECT release_version, schema_version, truncated_at FROM system.local')).rows;
  const release = Number.parseInt(row?.release_version, 10);
  if (release < 4) throw new Failure('it needs Cassandra 4.0 or later.');
  const truncations: [unknown, Buffer][] = [...(row?.truncated_at ?? [])];
  return {
    release,
    schemaVersion: String(row?.schema_version),
    truncations: new Map(truncations.map(([id, record]) => [String(id), record.toString('hex')])),
  };
}

export async function wearOf(
  { run }: Session,
  { truncations }: Node,
  keyspace: string,
  tables: Pick<Table, 'name' | 'id'>[],
): Promise<Record<string, Wear>> {
  const { rows } = await run('SELECT table_name, count FROM system_views.local_write_latency WHERE keyspace_name = ?', [
    keyspace,
  ]);
  const writes = new Map(rows.map((row) => [row.table_name, Number(row.count)]));
  return Object.fromEntries(
    tables.map(({ name, id }) => [
      name,
      { writes: writes.get(name) ?? Number.NaN, truncated: truncations.get(id) ?? '' },
    ]),
  );
}

/** The statements that make a keyspace, in an order that works. */
export async function describe({ run }: Session, keyspace: string, more = ''): Promise<string[]> {
  return (await run(`DESCRIBE KEYSPACE ${quoteName(keyspace)} ${more}`)).rows.map((row) => row.create_statement);
}

/** Differs after any change of the schema, even one that was undone and so only lost rows. */
export async function signatureOf(session: Session, keyspace: string): Promise<string> {
  return sha256((await describe(session, keyspace, 'WITH INTERNALS')).join('\n'));
}
