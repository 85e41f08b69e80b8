import type { Step } from '../../base/database.ts';
import { displayPath } from '../../base/errors.ts';
import { formatDuration } from '../../base/format.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Reporter } from '../../base/task.ts';
import { runScriptFile } from '../../sql/script-file.ts';
import { type SqlEngine, withSession } from '../../sql/session.ts';
import { fixtureFiles } from '../files.ts';

export async function planFixtures(engine: SqlEngine, spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  const files = fixtureFiles(spec.fixtures, reporter);
  return {
    files,
    async run(database, task) {
      for (const file of files) {
        const start = performance.now();
        await withSession(engine.open(database.user, task.signal), (session) =>
          runScriptFile(session, file, spec.reading, task),
        );
        task.reporter.info(`Ran ${displayPath(file)} in ${formatDuration(performance.now() - start)}`);
      }
    },
  };
}
