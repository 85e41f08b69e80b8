import type { Database } from '../../base/database.ts';
import { count } from '../../base/format.ts';
import { copyNames } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import type { Member } from '../record/record.ts';
import { runMigrateCommand } from './migrate-command.ts';
import type { Phase } from './phases.ts';
import type { Plan } from './plan.ts';
import { untilReady } from './ready.ts';

async function keepSeededState({ engine, spec }: Plan, database: Database, task: Task): Promise<void> {
  await (await engine.baseline?.())?.record(database, task);
  if (spec.reset) task.reporter.info('Installed dbrig_reset().');
  for (const name of copyNames(spec)) await (await engine.copies?.())?.clone(database, name, task);
  if (spec.copies > 0) task.reporter.info(`Made ${count(spec.copies, 'extra database')}.`);
  // A script may have changed the user's password or rights.
  await untilReady(await engine.administration(), database, database.user, task);
}

/** Takes a new, empty database to its seeded state. */
export async function seed(
  plan: Plan,
  member: Member,
  database: Database,
  presets: string[],
  phase: Phase,
): Promise<void> {
  const { init, migrations, fixtures } = plan;
  const { migrateCommand } = plan.spec;
  if (init) await phase('init', (task) => init.run(database, task));
  if (migrations) await phase('migrations', (task) => migrations.run(database, task));
  if (migrateCommand)
    await phase('migrate-command', (task) => runMigrateCommand(migrateCommand, member, presets, task));
  if (fixtures) await phase('fixtures', (task) => fixtures.run(database, task));
  if (plan.engine.baseline) await phase('baseline', (task) => keepSeededState(plan, database, task));
}
