import type { Database } from '../../../base/database.ts';
import { Failure, messageOf, UsageError } from '../../../base/errors.ts';
import type { Task } from '../../../base/task.ts';
import { baselineName, keepingBaseline, nameTaken, noBaseline, Spoilt } from '../../baseline.ts';
import type { Baseline, Copies } from '../../capabilities.ts';
import { fullName, keyspacesOf, type Table, tablesOf } from '../catalogue.ts';
import { concurrently, type Session, withSession } from '../connect.ts';
import { courseOf } from '../course.ts';
import { inKeyspace, quoteName } from '../cql.ts';
import { isInternal, nameProblem } from '../rules.ts';
import { describe, nodeOf, signatureOf, type Wear, wearOf } from './changes.ts';
import { withTrueVerbs } from './markers.ts';
import { type Write, writeAll, writesOf } from './rows.ts';
import { type Store, storeOf } from './store.ts';

/** How a keyspace stood when it was last in its seeded state. A table without its wear has to be restored. */
interface Mark {
  schemaVersion: string;
  signature: string;
  tables: Table[];
  wear: Record<string, Wear>;
}

interface Place {
  session: Session;
  store: Store;
  /** The seeded keyspace, and the one that is to equal it. */
  source: string;
  target: string;
}

async function markOf({ session, target }: Place): Promise<Mark> {
  const [node, signature, tables] = await Promise.all([
    nodeOf(session),
    signatureOf(session, target),
    tablesOf(session, target),
  ]);
  return { schemaVersion: node.schemaVersion, signature, tables, wear: await wearOf(session, node, target, tables) };
}

/** Such a table changes without a write, so every reset takes it. */
const fades = ({ expires }: Table, writes: Write[]): boolean =>
  writes.some(({ ttl }) => (ttl === undefined ? expires : ttl > 0));

/** Fills empty tables. One that somebody else wrote to meanwhile stays unmarked, so that the next reset takes it again. */
async function fill(place: Place, mark: Mark, tables: Table[], before: Mark['wear']): Promise<void> {
  const { session, store, source, target } = place;
  const expected = Object.fromEntries(Object.entries(before).map(([name, { writes }]) => [name, writes]));
  await concurrently(tables, async (table) => {
    const writes = (await store.get<Write[]>(['rows', source, table.name])) ?? [];
    await writeAll(session, table, writes);
    expected[table.name] = fades(table, writes) ? Number.NaN : (expected[table.name] ?? 0) + writes.length;
  });
  const after = Object.entries(await wearOf(session, await nodeOf(session), target, tables));
  const untouched = Object.entries(before).filter(([name]) => !tables.some((table) => table.name === name));
  const wear = Object.fromEntries([...untouched, ...after.filter(([name, { writes }]) => writes === expected[name])]);
  await store.put(['mark', target], { ...mark, wear });
}

async function build(place: Place): Promise<void> {
  const { session, store, source, target } = place;
  const seeded = (await store.get<string[]>(['schema', source])) ?? [];
  const renamed = (statements: string[], from: string): string[] =>
    statements.map((text) => inKeyspace(text, from, target));
  for (const statement of renamed(seeded, source)) await session.run(statement);
  const built = renamed(await describe(session, target), target);
  const odd = renamed(seeded, source).find((statement) => !built.includes(statement));
  if (odd) throw new Failure(`This cannot be made as it was seeded: ${odd.split(/ \(|\n/)[0]}`);
  const mark = await markOf(place);
  await fill(place, mark, mark.tables, mark.wear);
}

async function restore(place: Place, exists: boolean): Promise<void> {
  const { session, store, target } = place;
  const [mark, node] = await Promise.all([store.get<Mark>(['mark', target]), nodeOf(session)]);
  const intact =
    exists &&
    mark &&
    (mark.schemaVersion === node.schemaVersion || mark.signature === (await signatureOf(session, target)));
  if (!intact) {
    await session.run(`DROP KEYSPACE IF EXISTS ${quoteName(target)}`);
    return build(place);
  }
  const wear = await wearOf(session, node, target, mark.tables);
  const isChanged = ({ name }: Table): boolean =>
    wear[name]?.writes !== mark.wear[name]?.writes || wear[name]?.truncated !== mark.wear[name]?.truncated;
  const changed = mark.tables.filter(isChanged);
  if (changed.length === 0 && mark.schemaVersion === node.schemaVersion) return;
  // Only TRUNCATE also removes tombstones, counters and cells with a later time.
  await concurrently(changed, (table) => session.run(`TRUNCATE ${fullName(table)}`));
  await fill(place, { ...mark, schemaVersion: node.schemaVersion }, changed, wear);
}

/** Resolves to the number of the keyspace's tables. */
async function keep(place: Place, database: Database): Promise<number> {
  const { session, store, source } = place;
  const { migrateCommand, service } = database.spec;
  const updated = courseOf(database).updated || migrateCommand || service?.initialisers;
  const [{ release }, mark] = await Promise.all([nodeOf(session), markOf(place)]);
  await store.put(['schema', source], await describe(session, source));
  const kept = new Map<Table, Write[]>();
  for (const table of mark.tables) {
    // No table has rows without having been written to, unless they were streamed in.
    if (mark.wear[table.name]?.writes !== 0 || updated) kept.set(table, await writesOf(session, table, release >= 5));
  }
  for (const [table, writes] of kept) if (fades(table, writes)) delete mark.wear[table.name];
  await store.put(['mark', source], mark);
  await concurrently([...kept], async ([table, writes]) => {
    const inDoubt = updated && writes.some(({ verb }) => verb === 'INSERT');
    await store.put(
      ['rows', source, table.name],
      inDoubt ? await withTrueVerbs(session, table, writes).catch(spoilt) : writes,
    );
  });
  if (updated) await restore(place, true).catch(spoilt);
  return mark.tables.length;
}

/** Once rows were deleted, a failure is no longer a mere warning. */
function spoilt(cause: unknown): never {
  throw new Spoilt(`The seeded rows could not be examined and put back: ${messageOf(cause)}`, { cause });
}

function withStore<T>(
  { admin, spec }: Database,
  { signal }: Task,
  use: (session: Session, store: Store) => Promise<T>,
): Promise<T> {
  return withSession(admin, signal, (session) => use(session, storeOf(session, spec.database)));
}

async function seededKeyspaces(store: Store, present: string[], database: string): Promise<string[]> {
  const seeded = present.includes(baselineName(database)) && (await store.get<string[]>(['keyspaces']));
  if (!seeded) throw noBaseline(database);
  return seeded;
}

export const baseline: Baseline = {
  record: (database, task) =>
    keepingBaseline(database, task, () =>
      withStore(database, task, async (session, store) => {
        const home = database.spec.database;
        const keyspaces = (await keyspacesOf(session)).filter((name) => !isInternal(name));
        await store.create();
        const filled = [];
        for (const source of keyspaces)
          if (await keep({ session, store, source, target: source }, database)) filled.push(source);
        await store.put(['keyspaces'], keyspaces);
        if (filled.length > 0 && !filled.includes(home)) {
          task.reporter.warn(
            `The exported keyspace ${home} has no tables, but ${filled[0]} has. Set "database: ${filled[0]}".`,
          );
        }
      }),
    ),

  restore: (database, name, task) =>
    withStore(database, task, async (session, store) => {
      const [home, present] = [database.spec.database, await keyspacesOf(session)];
      const seeded = await seededKeyspaces(store, present, home);
      for (const target of name === home ? seeded : [name]) {
        await restore({ session, store, source: name === home ? target : home, target }, present.includes(target));
      }
    }),
};

export const copies: Copies = {
  clone: (database, target, task) =>
    withStore(database, task, async (session, store) => {
      const [source, problem, present] = [database.spec.database, nameProblem(target), await keyspacesOf(session)];
      if (problem) throw new UsageError(problem);
      if (present.includes(target)) throw nameTaken(target);
      if (!(await seededKeyspaces(store, present, source)).includes(source)) throw noBaseline(source);
      await build({ session, store, source, target });
    }),
};
