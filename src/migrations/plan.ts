import { join, sep } from 'node:path';
import type { Step } from '../base/database.ts';
import { Failure } from '../base/errors.ts';
import type { Source } from '../base/files.ts';
import { count } from '../base/format.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Reporter } from '../base/task.ts';
import { isDumpFile } from '../sql/dump-files.ts';
import { isSqlFile } from '../sql/script-file.ts';
import { forSeeding } from '../sql/seeding.ts';
import type { SqlEngine } from '../sql/session.ts';
import { detectLayout, layouts } from './detect.ts';
import { listEntries } from './entries.ts';
import { refuseForeignFiles } from './foreign.ts';
import type { Entry } from './layout.ts';
import { undoingFiles } from './undoing.ts';

const NOTHING: Step = { files: [], run: async () => {} };

function refuseEmptyFolders(sources: Source[], entries: Entry[]): void {
  const scripts = entries.filter(({ name, path }) => isSqlFile(name) || isDumpFile(path));
  const empty = sources.find(
    ({ path, isFolder }) => isFolder && !scripts.some((entry) => entry.path.startsWith(join(path, sep))),
  );
  if (!empty) return;
  throw new Failure('This folder holds no .sql file and no dump.', {
    place: { file: empty.path },
    hint: 'Check the path. Migrations that are not SQL run through `migrate-command`.',
  });
}

function without(entries: Entry[], left: Iterable<Entry>): Entry[] {
  const unwanted = new Set(left);
  return entries.filter((entry) => !unwanted.has(entry));
}

export async function planInit(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  if (spec.init.length === 0) return NOTHING;
  const entries = listEntries(spec.init);
  refuseEmptyFolders(spec.init, entries);
  const planning = { engine, spec, reporter };
  const { files, apply } = await layouts.plain.plan(entries, planning);
  return {
    files,
    run(database, task) {
      planning.engine = forSeeding(engine, database, task);
      return apply(() => database.admin, task);
    },
  };
}

export async function planMigrations(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  const [source] = spec.migrations;
  if (!source) return NOTHING;
  const entries = listEntries(spec.migrations);
  await refuseForeignFiles(entries);
  refuseEmptyFolders(spec.migrations, entries);
  const undoing = spec.layout === 'plain' ? new Set<Entry>() : undoingFiles(entries);
  const evidence = spec.layout ? undefined : await detectLayout(entries, undoing, engine.dialect);
  const layout = spec.layout ?? evidence?.layout ?? 'plain';
  // What a tool takes for a migration is one, whatever its name suggests.
  const left = entries.filter((entry) => undoing.has(entry) && isSqlFile(entry.name) && !layouts[layout].runs?.(entry));
  const why = evidence
    ? `${evidence.entry.relative} shows it, because ${evidence.reason}`
    : spec.layout
      ? '`layout` says so'
      : 'nothing shows a tool';
  const planning = { engine, spec, reporter };
  const plan = await layouts[layout].plan(without(entries, left), planning);
  if (plan.count === 0) {
    throw new Failure(`No file here is a migration in the ${layout} layout.`, {
      place: { file: source.path },
      hint: 'Check the path and `layout`.',
    });
  }
  return {
    files: plan.files,
    values: { layout, ...plan.values },
    pieces: plan.pieces.map(({ files, values }) => ({ files, values: { layout, ...values } })),
    run(database, task, resumption) {
      task.reporter.info(`Layout: ${layout}, ${count(plan.count, 'migration')}: ${why}.`);
      if (left[0])
        task.reporter.info(
          `Left out ${count(left.length, 'file')} that would undo a migration, such as ${left[0].relative}.`,
        );
      planning.engine = forSeeding(engine, database, task);
      return plan.apply(() => database.user, task, resumption);
    },
  };
}
