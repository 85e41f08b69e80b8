import { join, sep } from 'node:path';
import type { Step } from '../base/database.ts';
import { Failure } from '../base/errors.ts';
import type { Source } from '../base/files.ts';
import { count } from '../base/format.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Reporter } from '../base/task.ts';
import { isSqlFile } from '../sql/script-file.ts';
import type { SqlEngine } from '../sql/session.ts';
import { detectLayout, layouts } from './detect.ts';
import { listEntries } from './entries.ts';
import { refuseForeignFiles } from './foreign.ts';
import type { Entry } from './layout.ts';

const NOTHING: Step = { files: [], run: async () => {} };

function refuseEmptyFolders(sources: Source[], entries: Entry[]): void {
  const scripts = entries.filter(({ name }) => isSqlFile(name));
  const empty = sources.find(
    ({ path, isFolder }) => isFolder && !scripts.some((entry) => entry.path.startsWith(join(path, sep))),
  );
  if (!empty) return;
  throw new Failure('This folder holds no .sql or .sql.gz file.', {
    place: { file: empty.path },
    hint: 'Check the path. Migrations that are not SQL run through `migrate-command`.',
  });
}

export async function planInit(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  if (spec.init.length === 0) return NOTHING;
  const entries = listEntries(spec.init);
  refuseEmptyFolders(spec.init, entries);
  const { files, apply } = await layouts.plain.plan(entries, { engine, spec, reporter });
  return { files, run: (database, task) => apply(() => database.admin, task) };
}

export async function planMigrations(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  const [source] = spec.migrations;
  if (!source) return NOTHING;
  const entries = listEntries(spec.migrations);
  await refuseForeignFiles(entries);
  refuseEmptyFolders(spec.migrations, entries);
  const layout = spec.layout ?? (await detectLayout(entries));
  const plan = await layouts[layout].plan(entries, { engine, spec, reporter });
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
      task.reporter.info(`Layout: ${layout}, ${count(plan.count, 'migration')}`);
      return plan.apply(() => database.user, task, resumption);
    },
  };
}
