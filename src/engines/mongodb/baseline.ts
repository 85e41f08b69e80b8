import { BSON, type Db, type Document } from 'mongodb';
import type { Database } from '../../base/database.ts';
import { codeOf, Failure, UsageError } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { baselineName, keepingBaseline, nameTaken, noBaseline, RESET_WAIT_SECONDS } from '../baseline.ts';
import type { Baseline, Copies } from '../capabilities.ts';
import { allExactly, batches, type CollectionInfo, FUNCTIONS, isOrdinary, listCollections } from './collections.ts';
import { runCommand } from './commands.ts';
import { withDatabase } from './connect.ts';
import { decode, encode, exactText } from './documents.ts';
import { type Fields, mapping } from './extended-json.ts';
import { nameProblem } from './rules.ts';

interface Definition extends CollectionInfo {
  indexes: Fields[];
  /** The server's digest of the documents, where it gives one. */
  digest: string | null;
}

/**
 * The baseline database has the documents of the nth collection in `data_n`, with no index or option that could expire
 * or refuse them, and its definition in `catalog`.
 */
const CATALOG = 'catalog';
const TIME_LIMIT_EXPIRED = '50';
const dataName = (position: number): string => `data_${position}`;

/** Hashing waits for the database's open transactions, which the server itself would end only after a minute. */
async function digestsOf(db: Db): Promise<Document> {
  const { transactions } = await db.admin().serverStatus();
  const limit = transactions.currentOpen > 0 ? { maxTimeMS: RESET_WAIT_SECONDS * 1000 } : {};
  try {
    return (await db.command({ dbHash: 1, ...limit })).collections;
  } catch (cause) {
    if (codeOf(cause) !== TIME_LIMIT_EXPIRED) throw cause;
    const hint = 'Commit or abort it, or end its session, before the reset.';
    throw new Failure(`Another connection has a transaction open in ${db.databaseName}.`, { hint, cause });
  }
}

async function definitionsOf(db: Db): Promise<Definition[]> {
  const digests = await digestsOf(db);
  return Promise.all(
    Array.from((await listCollections(db, { withFunctions: true })).values(), async (info) => {
      const all = info.type === 'view' ? [] : await allExactly(db.collection(info.name).listIndexes({ raw: true }));
      const indexes = all.filter((index) => index.get('name') !== '_id_' && !index.has('clustered'));
      return { ...info, indexes, digest: Object.hasOwn(digests, info.name) ? digests[info.name] : null };
    }),
  );
}

/** The server lists indexes in no fixed order. */
const shapeOf = ({ type, options, indexes }: Definition): string =>
  exactText([type, options, indexes.map(exactText).sort()]);

const merges = (definition: Definition): boolean => isOrdinary(definition) && definition.name !== FUNCTIONS;

async function copyDocuments(from: Db, source: string, to: Db, target: string, inServer: boolean): Promise<void> {
  if (inServer) {
    const $merge = { into: { db: to.databaseName, coll: target }, whenMatched: 'fail' };
    await runCommand(from, { aggregate: source, pipeline: [{ $merge }], cursor: {}, bypassDocumentValidation: true });
    return;
  }
  for await (const documents of batches(from.collection(source).find({}, { raw: true }), (bytes) => bytes.length)) {
    await runCommand(to, { insert: target, documents, bypassDocumentValidation: true });
  }
}

async function create(db: Db, { name, options, indexes }: Definition): Promise<void> {
  await runCommand(db, { create: name, ...Object.fromEntries(options) });
  // An index that is listed without a collation has none, but a new one would take the collection's.
  const simple = options.has('collation') ? [['collation', { locale: 'simple' }] as const] : [];
  const specifications = indexes.map((index) => new Map([...simple, ...index]));
  if (indexes.length > 0) await runCommand(db, { createIndexes: name, indexes: specifications });
}

async function record(db: Db): Promise<void> {
  const store = db.client.db(baselineName(db.databaseName));
  const definitions = await definitionsOf(db);
  await store.dropDatabase();
  await Promise.all(
    definitions.map(
      (definition, at) =>
        definition.type === 'view' || copyDocuments(db, definition.name, store, dataName(at), merges(definition)),
    ),
  );
  const catalog = mapping({ definitions: definitions.map((definition) => mapping({ ...definition })) });
  // It is written last, so that it marks a complete baseline, and as bytes, because its field names start with `$`.
  await store.collection(CATALOG).insertOne({ bytes: new BSON.Binary(encode(catalog)) });
}

async function recorded(db: Db, { user }: Database): Promise<{ store: Db; definitions: Definition[] }> {
  const store = db.client.db(baselineName(user.database));
  const catalog = await store.collection(CATALOG).findOne();
  if (!catalog) throw noBaseline(user.database);
  const definitions = decode(catalog.bytes.value()).get('definitions') as Fields[];
  return { store, definitions: definitions.map((fields) => Object.fromEntries(fields) as unknown as Definition) };
}

/** A collection whose definition is unchanged is refilled and not dropped, which would end its change streams. */
async function restore(db: Db, database: Database): Promise<void> {
  const { store, definitions } = await recorded(db, database);
  const kept = new Map<string, Definition>();
  for (const current of await definitionsOf(db)) {
    const wanted = definitions.find(({ name }) => name === current.name);
    const sameData = current.type === 'view' || (current.digest !== null && current.digest === wanted?.digest);
    if (wanted && shapeOf(wanted) === shapeOf(current) && (sameData || isOrdinary(current)))
      kept.set(current.name, current);
    else if (current.name === FUNCTIONS) await runCommand(db, { delete: FUNCTIONS, deletes: [{ q: {}, limit: 0 }] });
    else await runCommand(db, { drop: current.name });
  }
  const restoreOne = async (wanted: Definition, at: number): Promise<void> => {
    const current = kept.get(wanted.name);
    if (!current) await create(db, wanted);
    if (wanted.type === 'view' || (current?.digest && current.digest === wanted.digest)) return;
    if (current) await runCommand(db, { delete: wanted.name, deletes: [{ q: {}, limit: 0 }] });
    await copyDocuments(store, dataName(at), db, wanted.name, merges(wanted));
  };
  await Promise.all(definitions.map(restoreOne));
}

function asAdministrator(database: Database, name: string, task: Task, use: (db: Db) => Promise<void>): Promise<void> {
  return withDatabase({ ...database.admin, database: name }, task.signal, use);
}

export const baseline: Baseline = {
  record: (database, task) =>
    keepingBaseline(database, task, () => asAdministrator(database, database.user.database, task, record)),
  restore: (database, name, task) => asAdministrator(database, name, task, (db) => restore(db, database)),
};

export const copies: Copies = {
  async clone(database, name, task) {
    const problem = nameProblem(name);
    if (problem) throw new UsageError(problem);
    await asAdministrator(database, name, task, async (db) => {
      const { databases } = await db.admin().listDatabases({ nameOnly: true });
      const taken = [database.user.database, ...databases.map((other) => other.name)];
      if (taken.some((other) => other.toLowerCase() === name.toLowerCase())) throw nameTaken(name);
      await restore(db, database);
      if (database.spec.superuser) return;
      const grant = { grantRolesToUser: database.user.username, roles: [{ role: 'dbOwner', db: name }] };
      await runCommand(db.client.db('admin'), grant);
    });
  },
};
