import type { Database } from '../../base/database.ts';
import { Failure, UsageError } from '../../base/errors.ts';
import type { Source } from '../../base/files.ts';
import { count } from '../../base/format.ts';
import type { DataSets, Totals } from '../../datasets/data-sets.ts';
import type { ReadContext } from '../../datasets/part.ts';
import type { Fixtures } from '../capabilities.ts';
import { filesOfKind } from '../file-kinds.ts';
import { withDatabase } from './connect.ts';
import { dumpsIn } from './dumps/index.ts';
import { exportCollections } from './export.ts';
import { type Loading, loadParts } from './load.ts';
import { DATA_FILES, type Part, readAllParts } from './read.ts';
import { verifyParts } from './verify.ts';

async function readSources(sources: Source[], context: ReadContext): Promise<Part[]> {
  const [file] = (await dumpsIn(sources)).files;
  if (file)
    throw new Failure('This is from mongodump, and loads only at a start.', {
      place: { file },
      hint: 'Name it in `fixtures`.',
    });
  const files = filesOfKind(sources, DATA_FILES, context.reporter);
  if (files.length > 0) return readAllParts(files, context);
  throw new Failure('There is no fixture file here.', {
    place: { file: sources[0]?.path ?? '.' },
    hint: DATA_FILES.hint,
  });
}

function load({ user }: Database, parts: Part[], loading: Loading, context: ReadContext): Promise<Totals> {
  return withDatabase(user, context.signal, (db) => loadParts(db, parts, loading, context));
}

export const fixtures: Fixtures = {
  async planFixtures({ fixtures: sources, reading }, reporter) {
    const dumps = await dumpsIn(sources);
    const files = filesOfKind(dumps.rest, DATA_FILES, reporter);
    return {
      files: [...dumps.files, ...files],
      async run(database, task) {
        await dumps.load(database, task);
        const context = { ...task, reading };
        const parts = await readAllParts(files, context);
        if (parts.length === 0) return;
        const { rows, tables } = await load(database, parts, { mode: 'insert', atomic: false }, context);
        task.reporter.info(`Loaded ${count(rows, 'document')} into ${count(tables, 'collection')}`);
      },
    };
  },
};

export const dataSets: DataSets = {
  async load(database, sources, { mode, reading }, task) {
    if (/^(update|delete)/.test(mode))
      throw new UsageError(`MongoDB has no --mode ${mode}. Use \`dbrig sql\` for that.`);
    const context = { ...task, reading };
    return load(database, await readSources(sources, context), { mode, atomic: true }, context);
  },
  async verify(database, sources, { reading, contains, ignoreColumns }, task) {
    if (contains || ignoreColumns) throw new UsageError('MongoDB has neither --contains nor --ignore-columns.');
    const context = { ...task, reading };
    const parts = await readSources(sources, context);
    return withDatabase(database.user, task.signal, (db) => verifyParts(db, parts, context));
  },
  export: (database, options, task) => withDatabase(database.user, task.signal, (db) => exportCollections(db, options)),
};
