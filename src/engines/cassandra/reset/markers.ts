import { fullName, isKey, type Table } from '../catalogue.ts';
import { concurrently, type Session } from '../connect.ts';
import { quoteName } from '../cql.ts';
import { bound, conditionsOn, type Write } from './rows.ts';

const END_OF_TIME = '9223372036854775806';

/**
 * A row that only UPDATE made goes with its last cell, and an inserted one stays. No query tells them apart, so this
 * deletes every cell to see which rows stay. The table must be restored afterwards.
 */
export async function withTrueVerbs(session: Session, table: Table, writes: Write[]): Promise<Write[]> {
  const keys = table.columns.filter(isKey);
  const cells = table.columns.filter(({ kind }) => kind === 'regular').map(({ name }) => quoteName(name));
  if (cells.length === 0) return writes;
  const deletion = `DELETE ${cells} FROM ${fullName(table)} USING TIMESTAMP ${END_OF_TIME} WHERE ${conditionsOn(keys)}`;
  const lookup = `SELECT ${cells[0]} FROM ${fullName(table)} WHERE ${conditionsOn(keys)}`;
  const gone = new Set<Write>();
  await concurrently(
    writes.filter(({ verb }) => verb === 'INSERT'),
    async (write) => {
      await session.run(deletion, bound(keys, write));
      if ((await session.run(lookup, bound(keys, write))).rows.length === 0) gone.add(write);
    },
  );
  return writes.map((write) => (gone.has(write) ? { ...write, verb: 'UPDATE' } : write));
}
