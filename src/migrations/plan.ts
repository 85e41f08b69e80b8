import type { Step } from '../base/database.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import type { Reporter } from '../base/task.ts';
import type { SqlEngine } from '../sql/session.ts';
import { listEntries } from './entries.ts';
import { plain } from './layouts/plain.ts';

export async function planInit(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  const { files, apply } = await plain.plan(listEntries(spec.init), { engine, spec, reporter });
  return { files, run: (database, task) => apply(database.admin, task) };
}

export async function planMigrations(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  const { files, apply } = await plain.plan(listEntries(spec.migrations), { engine, spec, reporter });
  return { files, run: (database, task) => apply(database.user, task) };
}
