import { basename } from 'node:path';
import { BSON, type Db } from 'mongodb';
import type { Database } from '../../../base/database.ts';
import { displayPath, Failure } from '../../../base/errors.ts';
import { filesOf, type Source } from '../../../base/files.ts';
import { count } from '../../../base/format.ts';
import type { Task } from '../../../base/task.ts';
import { readFirstBytes } from '../../../text/bytes.ts';
import { formatOf, HEAD_BYTES, unloadable } from '../../../text/formats.ts';
import { listCollections } from '../collections.ts';
import { runCommand } from '../commands.ts';
import { withDatabase } from '../connect.ts';
import type { Fields } from '../extended-json.ts';
import { DATA_FILES } from '../read.ts';
import { damaged } from './bson-stream.ts';
import { DOCUMENTS, type Dump, type Dumped, METADATA, readArchive, readFolders } from './read.ts';

const BATCH_BYTES = 2_000_000;

/** An application that logs in as root often keeps its collections in `admin`, beside the accounts. */
const isOfTheServer = ({ database, collection }: Dumped): boolean =>
  ['config', 'local'].includes(database) || (database === 'admin' && collection.startsWith('system.'));

export interface DumpFiles {
  /** Every file that is part of a dump. */
  files: string[];
  /** The sources without them. */
  rest: Source[];
  load(database: Database, task: Task): Promise<void>;
}

async function insertAll(dump: Dump, targetOf: (name: string) => Db | undefined): Promise<number> {
  let batch: { db: Db; insert: string; documents: Buffer[]; bytes: number } | undefined;
  let [writing, total]: [Promise<unknown>, number] = [Promise.resolve(), 0];
  async function flush(): Promise<void> {
    await writing;
    if (!batch?.documents.length) return;
    const { db, insert, documents } = batch;
    writing = runCommand(
      db,
      { insert, documents, bypassDocumentValidation: true },
      { placeOf: () => ({ file: dump.file }) },
    );
    // It is awaited later, and must not count as unhandled until then.
    writing.catch(() => {});
    [batch, total] = [undefined, total + documents.length];
  }
  for await (const { database, collection: insert, documents } of dump.documents()) {
    const db = targetOf(database);
    if (!db || /^system\.(?!js$|buckets\.)/.test(insert)) continue;
    if (batch && (batch.insert !== insert || batch.db.databaseName !== db.databaseName || batch.bytes > BATCH_BYTES))
      await flush();
    if (!batch?.documents.length) batch = { db, insert, documents: [], bytes: 0 };
    for (const document of documents) {
      batch.documents.push(document);
      batch.bytes += document.length;
    }
  }
  await flush();
  await writing;
  return total;
}

function indexesOf({ metadata }: Dumped): Fields[] {
  const options = metadata.get('options') as Fields | undefined;
  // An index that is listed without a collation has none, but a new one would take the collection's.
  const simple = options?.has('collation') ? [['collation', { locale: 'simple' }] as const] : [];
  const all = (metadata.get('indexes') ?? []) as Fields[];
  return all
    .filter((index) => index.get('name') !== '_id_' && !index.has('clustered'))
    .map((index) => (index.get('originalSpec') as Fields | undefined) ?? index)
    .map((index) => new Map([...simple, ...[...index].filter(([name]) => name !== 'ns' && name !== 'v')]));
}

/** A dump of one database goes into the configured one, and one of several keeps their names. */
async function restore(dump: Dump, own: Db, { reporter }: Task): Promise<void> {
  const placeOf = (): { file: string } => ({ file: dump.file });
  const names = [...new Set(dump.collections.filter((each) => !isOfTheServer(each)).map(({ database }) => database))];
  const targetOf = (name: string): Db | undefined =>
    names.includes(name) ? (names.length === 1 ? own : own.client.db(name)) : undefined;
  const wanted = dump.collections.flatMap((dumped) => {
    const db = targetOf(dumped.database);
    return db && !dumped.collection.startsWith('system.') ? [{ ...dumped, db }] : [];
  });
  for (const { db, collection, metadata } of wanted) {
    if ((await listCollections(db)).has(collection)) continue;
    const options = new Map(metadata.get('options') as Fields | undefined);
    const series = options.get('timeseries') as Fields | undefined;
    // The server lists what follows from the granularity, and refuses to be told it.
    if (series?.has('granularity')) series.delete('bucketMaxSpanSeconds');
    await runCommand(db, { create: collection, ...Object.fromEntries(options) }, { placeOf });
  }
  const total = await insertAll(dump, targetOf);
  for (const dumped of wanted) {
    const indexes = indexesOf(dumped);
    if (indexes.length > 0) await runCommand(dumped.db, { createIndexes: dumped.collection, indexes }, { placeOf });
  }
  const passed = dump.collections.some(isOfTheServer) ? " Passed over the source server's own collections." : '';
  reporter.info(
    `Loaded ${count(total, 'document')} of ${count(wanted.length, 'collection')} from ${displayPath(dump.file)}.${passed}`,
  );
  if (names.length < 2) return;
  const message = `It holds the databases ${names.join(', ')}, which keep their names. Resets cover only ${own.databaseName}.`;
  if (names.includes(own.databaseName)) reporter.info(message);
  else reporter.warn(`${message} To export and reset one, set \`database: ${names[0]}\`.`, placeOf());
}

/** Finds what mongodump wrote among the sources. It loads before their other files. */
export async function dumpsIn(sources: readonly Source[]): Promise<DumpFiles> {
  const all = filesOf(sources);
  const parts = all.filter((file) => DOCUMENTS.test(file) || METADATA.test(file));
  const archives: string[] = [];
  for (const file of all.filter((each) => !parts.includes(each) && !DATA_FILES.ending.test(each))) {
    const format = formatOf(file, await readFirstBytes(file, HEAD_BYTES));
    if (format === 'an archive from mongodump') archives.push(file);
    else if (format) throw unloadable(file, format);
  }
  const isPrelude = (file: string): boolean => parts.length > 0 && /^prelude\.json/.test(basename(file));
  const files = [...parts, ...archives];
  const holdsDump = (source: Source): boolean => filesOf([source]).some((file) => files.includes(file));
  const remainder = (source: Source): Source[] =>
    filesOf([source])
      .filter((file) => !files.includes(file) && !isPrelude(file) && DATA_FILES.ending.test(file))
      .map((path) => ({ path, isFolder: false }));
  return {
    files,
    rest: sources.flatMap((source) => (holdsDump(source) ? remainder(source) : [source])),
    async load({ admin }, task) {
      const readers = [
        ...(parts.length > 0 ? [() => readFolders(parts)] : []),
        ...archives.map((file) => () => readArchive(file)),
      ];
      for (const [at, read] of readers.entries()) {
        await withDatabase(admin, task.signal, async (db) => restore(await read(), db, task)).catch((error) => {
          const isMalformed =
            !(error instanceof Failure) && (BSON.BSONError.isBSONError(error) || error instanceof RangeError);
          throw isMalformed ? damaged(archives[at - readers.length + archives.length] ?? parts[0] ?? '', error) : error;
        });
      }
    },
  };
}
