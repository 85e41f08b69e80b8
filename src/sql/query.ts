import type { Database } from '../base/database.ts';
import type { Task } from '../base/task.ts';
import { runScript } from './run.ts';
import { type Rows, type SqlEngine, withSession } from './session.ts';

/** Runs SQL that a user typed, as the exported account, and returns a result for each statement. */
export function runQuery(engine: SqlEngine, database: Database, text: string, task: Task): Promise<Rows[]> {
  return withSession(engine.open(database.user, task.signal), async (session) => {
    const results: Rows[] = [];
    await runScript(session, { chunks: [text] }, task, { onRows: (rows) => results.push(...rows) });
    return results;
  });
}
