import type { Database, Step } from '../../base/database.ts';
import type { Place } from '../../base/errors.ts';
import { displayPath } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Reporter, Task } from '../../base/task.ts';
import { withMembers } from '../../sql/dump-files.ts';
import { runScriptFile } from '../../sql/script-file.ts';
import { forSeeding } from '../../sql/seeding.ts';
import { type SqlEngine, withSession } from '../../sql/session.ts';
import { companionsOf, fixtureFiles, isDataSet } from '../files.ts';
import type { WithTables } from './session.ts';

async function runFile(engine: SqlEngine, file: string, database: Database, task: Task): Promise<void> {
  const start = performance.now();
  await withSession(engine.open(database.user, task.signal), (session) =>
    runScriptFile(session, file, database.spec.reading, task),
  );
  task.reporter.info(`Ran ${displayPath(file)} in ${formatDuration(performance.now() - start)}`);
}

/**
 * Only lists the files, since a start from cached data never reads them. A failed start removes its server, so SQL
 * files need no transaction here, and may hold statements that refuse one.
 */
export async function planFixtures(
  engine: SqlEngine,
  withTables: WithTables,
  spec: DatabaseSpec,
  reporter: Reporter,
): Promise<Step> {
  const files = fixtureFiles(spec.fixtures, spec.reading, reporter);
  let clock: Place | undefined;
  const onClock = (place: Place): void => {
    clock ??= place;
  };

  async function load(watched: SqlEngine, database: Database, task: Task): Promise<void> {
    const runApart = (file: string): Promise<void> => runFile(watched, file, database, task);
    const first = files.findIndex(isDataSet);
    for (const file of first === -1 ? files : files.slice(0, first)) await runApart(file);
    if (first === -1) return;
    const { loadFiles } = await import('./load.ts');
    await withTables(database, task.signal, (session) =>
      loadFiles(session, files.slice(first), { mode: 'insert', reading: spec.reading, runApart, onClock }, task),
    );
  }

  return {
    files: [...files.flatMap(withMembers), ...companionsOf(files)],
    async run(database, task) {
      const watch = (await import('../../sql/clock.ts')).watchClock(forSeeding(engine, database, task));
      await withSession(engine.open(database.admin, task.signal), async (session) => {
        const conclude = await watch.survey(session);
        await load(watch.engine, database, task);
        await conclude(session, { file: files[0] ?? '' });
      });
      clock ??= watch.place();
    },
    readClock: () => clock,
  };
}
