import type { Database } from '../../base/database.ts';
import { formatPlace } from '../../base/errors.ts';
import { count } from '../../base/format.ts';
import { copyNames } from '../../base/spec.ts';
import type { Task } from '../../base/task.ts';
import type { Keep } from '../cache/capture.ts';
import { DEPTHS } from '../cache/layers.ts';
import { noteCopy } from '../record/copies.ts';
import type { Job, Running } from './job.ts';
import { runMigrateCommand } from './migrate-command.ts';
import type { Plan } from './plan.ts';
import { untilReady } from './ready.ts';

// What follows the last migration that can be resumed from gets an entry only if it takes longer than making one.
const WORTH_KEEPING_MS = 250;

async function keepSeededState({ engine, spec }: Plan, database: Database, task: Task): Promise<void> {
  await (await engine.baseline?.())?.record(database, task);
  if (spec.reset) task.reporter.info('Installed dbrig_reset().');
  for (const name of copyNames(spec)) await (await engine.copies?.())?.clone(database, name, task);
  if (spec.copies > 0) task.reporter.info(`Made ${count(spec.copies, 'extra database')}.`);
  // A script may have changed the user's password or rights.
  await untilReady(await engine.administration(), database, database.user, task);
}

/** Runs what comes before the fixtures. */
async function migrate(
  { plan, member, settings }: Job,
  { database, phase }: Running,
  from: number,
  keep?: Keep,
): Promise<void> {
  const { init, migrations, fixtures } = plan;
  const { migrateCommand } = plan.spec;
  let keptAt = from > DEPTHS.server ? performance.now() : undefined;
  async function reached(done: number): Promise<void> {
    await keep?.(DEPTHS.init + done);
    if (init || done > 0) keptAt = performance.now();
  }
  if (init && from < DEPTHS.init) {
    await phase('init', (task) => init.run(database, task));
    if (migrations ? !migrations.pieces?.length : migrateCommand) await reached(0);
  }
  const resumption = { done: Math.max(from - DEPTHS.init, 0), reached };
  if (migrations)
    await phase('migrations', (task) =>
      migrations.run(database, task, keep || from > DEPTHS.init ? resumption : undefined),
    );
  if (migrateCommand) {
    await phase('migrate-command', (task) => runMigrateCommand(migrateCommand, member, settings.presets, task));
  }
  const isNew = keptAt === undefined ? init || migrations : performance.now() - keptAt > WORTH_KEEPING_MS;
  if ((fixtures || plan.spec.service?.initialisers) && (migrateCommand || isNew)) await keep?.(DEPTHS.migrated);
}

/** Takes a database from the layer of the depth `from` to its seeded state. */
export async function seed(job: Job, running: Running, from: number, keep?: Keep): Promise<void> {
  const { plan } = job;
  const { database, phase } = running;
  const { init, migrations, fixtures, afterwards, spec } = plan;
  const initialised = spec.service?.initialisers;
  if (init || migrations || fixtures || spec.migrateCommand || initialised) await keep?.(DEPTHS.server);
  if (from < DEPTHS.migrated) await migrate(job, running, from, keep);
  await job.turn.initialise();
  if (fixtures) await phase('fixtures', (task) => fixtures.run(database, task));
  if (plan.engine.baseline) await phase('baseline', (task) => keepSeededState(plan, database, task));
  if (afterwards) await phase('snapshot', (task) => afterwards.run(database, task));
  for (const name of plan.copies ?? []) noteCopy({ directory: job.host.stateDirectory }, job.member, name);
  const clock = keep && fixtures?.readClock?.();
  if (clock)
    job.host.journal.info(`The fixtures of ${spec.name} run at every start: ${formatPlace(clock)} reads the clock.`);
  else await keep?.(DEPTHS.seeded);
}
