import type { Database } from '../../base/database.ts';
import { Failure, messageOf } from '../../base/errors.ts';
import type { Result, Session } from './connect.ts';
import { courseOf } from './course.ts';
import { keyspaceMadeBy, quoteName, type Statement } from './cql.ts';

async function has({ run }: Session, kind: string, keyspace: string): Promise<boolean> {
  return (
    (await run(`SELECT keyspace_name FROM system_schema.${kind} WHERE keyspace_name = ? LIMIT 1`, [keyspace])).rows
      .length > 0
  );
}

/** As `cqlsh --keyspace`, unless a script has dropped it. */
export async function enter(session: Session, keyspace: string): Promise<void> {
  if (await has(session, 'keyspaces', keyspace)) await session.run(`USE ${quoteName(keyspace)}`);
}

/** The server counts the lines of a syntax error from the start of the statement. */
export async function runStatement({ run }: Session, { text, place }: Statement): Promise<Result> {
  try {
    return await run(text);
  } catch (cause) {
    if (!place) throw new Failure(messageOf(cause), { cause });
    const [position = '', within = 1] = /^line (\d+):-?\d+ /.exec(messageOf(cause)) ?? [];
    const line = (place.line ?? 1) + Math.max(Number(within) - 1, 0);
    const setting = /(?:Enable in cassandra\.yaml|disabled in cassandra\.yaml)/.test(messageOf(cause));
    const hint = setting ? '"settings" adds keys to cassandra.yaml.' : undefined;
    throw new Failure(messageOf(cause).slice(position.length), { place: { ...place, line }, hint, cause });
  }
}

/** dbrig's keyspace gives way to a script's, if nothing is in it yet. */
async function giveWay(session: Session, keyspace: string): Promise<void> {
  for (const kind of ['tables', 'types', 'functions']) if (await has(session, kind, keyspace)) return;
  await session.run(`DROP KEYSPACE IF EXISTS ${quoteName(keyspace)}`);
}

/** Every script starts in the configured keyspace. */
export async function runScript(session: Session, database: Database, statements: Statement[]): Promise<void> {
  const [keyspace, course] = [database.spec.database, courseOf(database)];
  await enter(session, keyspace);
  for (const statement of statements) {
    if (!course.ownKeyspace && keyspaceMadeBy(statement) === keyspace) {
      await giveWay(session, keyspace);
      course.ownKeyspace = true;
    }
    course.updated ||= statement.tokens.some(({ text }) => /^update$/i.test(text));
    await runStatement(session, statement);
  }
}
