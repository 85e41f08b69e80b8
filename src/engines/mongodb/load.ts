import { type ClientSession, type Db, MongoError } from 'mongodb';
import { Failure } from '../../base/errors.ts';
import type { LoadMode, Totals } from '../../datasets/data-sets.ts';
import type { ReadContext } from '../../datasets/part.ts';
import { batches, isOrdinary, listCollections } from './collections.ts';
import { runCommand } from './commands.ts';
import { sizeOf } from './documents.ts';
import { type Fields, mapping } from './extended-json.ts';
import { collectionOf, type Part, type PlacedDocument } from './read.ts';

export interface Loading {
  mode: LoadMode;
  /** Whether a failure must leave the database as it was. A start that fails removes the whole server. */
  atomic: boolean;
}

interface Target extends Part {
  collection: string;
}

const LOCK_WAIT_MS = 5000;

const replacement = (u: Fields): Fields =>
  mapping({ q: mapping({ _id: mapping({ $eq: u.get('_id') }) }), u, upsert: true });

async function write(db: Db, target: Target, mode: LoadMode, session?: ClientSession): Promise<void> {
  const { collection, place } = target;
  const replaces = ({ fields }: PlacedDocument): boolean => mode === 'upsert' && fields.has('_id');
  const send = async (documents: PlacedDocument[], commandFor: (batch: PlacedDocument[]) => object): Promise<void> => {
    for await (const batch of batches(documents, ({ fields }) => sizeOf(fields))) {
      await runCommand(db, commandFor(batch), { session, placeOf: (index = -1) => batch[index]?.place ?? place });
    }
  };
  await send(target.documents.filter(replaces), (batch) => ({
    update: collection,
    updates: batch.map(({ fields }) => replacement(fields)),
  }));
  await send(
    target.documents.filter((document) => !replaces(document)),
    (batch) => ({ insert: collection, documents: batch.map(({ fields }) => fields) }),
  );
}

async function writeAll(db: Db, targets: Target[], mode: LoadMode, session?: ClientSession): Promise<void> {
  const toEmpty = new Map(mode === 'clean-insert' ? targets.map(({ collection, place }) => [collection, place]) : []);
  for (const [collection, place] of toEmpty) {
    await runCommand(db, { delete: collection, deletes: [{ q: {}, limit: 0 }] }, { session, placeOf: () => place });
  }
  for (const target of targets) await write(db, target, mode, session);
}

/** The driver tries again only for an error of its own, and would do so for two minutes. */
async function inTransaction(db: Db, work: (session: ClientSession) => Promise<void>): Promise<void> {
  const deadline = performance.now() + LOCK_WAIT_MS;
  await db.client.withSession((session) =>
    session.withTransaction(() =>
      work(session).catch((error) => {
        const cause = error instanceof Failure ? error.cause : error;
        if (!(cause instanceof MongoError && cause.hasErrorLabel('TransientTransactionError'))) throw error;
        if (performance.now() < deadline) throw cause;
        throw new Failure(`The documents could not be written: ${cause.message}`, {
          hint: 'End the transactions that other connections have open, or load fewer documents at once.',
          cause,
        });
      }),
    ),
  );
}

export async function loadParts(
  db: Db,
  parts: Part[],
  { mode, atomic }: Loading,
  context: ReadContext,
): Promise<Totals> {
  const existing = await listCollections(db);
  const targets = parts.map((part) => ({ ...part, collection: collectionOf(part, existing, context) }));
  const fitsTransaction = ({ collection }: Target): boolean => {
    const info = existing.get(collection);
    return atomic && (info === undefined || isOrdinary(info));
  };
  const view = targets.find(({ collection }) => existing.get(collection)?.type === 'view');
  if (view) throw new Failure(`${view.collection} is a view, so it cannot be loaded.`, { place: view.place });
  const [inside, outside] = [targets.filter(fitsTransaction), targets.filter((target) => !fitsTransaction(target))];
  if (inside.length === 0) await writeAll(db, outside, mode);
  else {
    // Before 4.4 a transaction cannot create a collection.
    const missing = new Set(
      inside
        .filter(({ collection, documents }) => documents.length > 0 && !existing.has(collection))
        .map(({ collection }) => collection),
    );
    if (missing.size > 0 && (await db.command({ isMaster: 1 })).maxWireVersion < 9) {
      for (const name of missing) await db.createCollection(name);
    }
    await inTransaction(db, async (session) => {
      await writeAll(db, inside, mode, session);
      await writeAll(db, outside, mode);
    });
  }
  const rows = targets.reduce((sum, { documents }) => sum + documents.length, 0);
  return { tables: new Set(targets.map(({ collection }) => collection)).size, rows };
}
