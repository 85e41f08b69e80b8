import type { Login } from '../../base/database.ts';
import type { Task } from '../../base/task.ts';
import { isSqlFile, runScriptFile } from '../../sql/script-file.ts';
import { type SqlSession, selectValue } from '../../sql/session.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { timed } from '../timed.ts';

async function loginSettings(session: SqlSession): Promise<string | undefined> {
  const query = session.dialect.loginSettings;
  return query && selectValue(session, query);
}

/** Gives each file the session that a client started for it alone would get. */
async function applyEach(scripts: Entry[], { engine, spec }: Planning, login: Login, task: Task): Promise<void> {
  let session = await engine.open(login, task.signal);
  try {
    let settings = await loginSettings(session);
    for (const [index, { path, relative }] of scripts.entries()) {
      if (index > 0) {
        await session.reset();
        const before = settings;
        settings = await loginSettings(session);
        if (settings !== before) {
          await session.close();
          session = await engine.open(login, task.signal);
        }
      }
      await timed(relative, task, () => runScriptFile(session, path, spec.reading, task));
      const other = session.otherDatabase?.();
      if (other !== undefined) {
        const advice = `If its tables belong in the exported one, set \`database: ${other}\`.`;
        task.reporter.warn(`This file works in the database "${other}", not "${login.database}". ${advice}`, {
          file: path,
        });
      }
    }
  } finally {
    await session.close();
  }
}

/** SQL files in the order given, with no history table. It is what remains when no tool is recognised. */
export const plain: Layout = {
  recognises: () => false,
  async plan(entries, planning) {
    const scripts = entries.filter((entry) => isSqlFile(entry.name) || entry.named);
    return {
      count: scripts.length,
      files: scripts.map((entry) => entry.path),
      apply: (login, task) => applyEach(scripts, planning, login, task),
    };
  },
};
