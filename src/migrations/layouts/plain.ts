import { dirname, join } from 'node:path';
import type { Login } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import { count } from '../../base/format.ts';
import type { Task } from '../../base/task.ts';
import { isDumpFile, withMembers } from '../../sql/dump-files.ts';
import { isSqlFile, runScriptFile } from '../../sql/script-file.ts';
import { type SqlSession, selectValue } from '../../sql/session.ts';
import type { Entry, Layout, Plan, Planning } from '../layout.ts';
import { ordinaryText } from '../search.ts';
import { warnSkipped } from '../selection.ts';
import { timed } from '../timed.ts';

async function loginSettings(session: SqlSession): Promise<string | undefined> {
  const query = session.dialect.loginSettings;
  return query && selectValue(session, query);
}

/** A dump names the accounts of the server that it came from. It loads without them, and then its objects fail. */
async function warnOfMissingDefiner(session: SqlSession, { reporter, signal }: Task): Promise<void> {
  const query = session.dialect.missingDefiner;
  if (!query) return;
  const account = await selectValue(session, query).catch((error) => {
    // Whoever may not list accounts may not name another as a definer either.
    if (signal.aborted || !(error instanceof Failure)) throw error;
  });
  if (!account) return;
  const advice = 'Remove their DEFINER clauses, or create the account and its grants in `init`.';
  reporter.warn(`Views, triggers or routines will fail, since their definer ${account} does not exist. ${advice}`);
}

/** A reset leaves such a setting defined and empty, where a new session has none. A large file is not read to tell. */
const mayDefineSetting = (entry: Entry): boolean =>
  /\bset_config\b|\bSET\s+(?:\w+\s+)?"?\w+"?\./i.test(ordinaryText(entry) ?? 'set_config');

/** Gives each file the session that a client started for it alone would get. */
async function applyEach(scripts: Entry[], { engine, spec }: Planning, login: Login, task: Task): Promise<void> {
  let session = await engine.open(login, task.signal);
  try {
    let settings = await loginSettings(session);
    for (const [index, entry] of scripts.entries()) {
      const previous = scripts[index - 1];
      if (previous) {
        await session.reset();
        const before = settings;
        settings = await loginSettings(session);
        if (settings !== before || mayDefineSetting(previous)) {
          await session.close();
          session = await engine.open(login, task.signal);
        }
      }
      await timed(entry, task, () => runScriptFile(session, entry.path, spec.reading, task));
      const other = session.otherDatabase?.();
      if (other !== undefined) {
        const advice = `If its tables belong in the exported one, set \`database: ${other}\`.`;
        task.reporter.warn(`This file works in the database "${other}", not "${login.database}". ${advice}`, {
          file: entry.path,
        });
      }
    }
    await warnOfMissingDefiner(session, task);
  } finally {
    await session.close();
  }
}

const UNDOES = /(^|[._-])(?:down|undo|rollback)(?=\.sql(?:\.(?:gz|xz|zst))?$)/i;
const LOOKS_RUNNABLE = /\.(?:sh|ddl|dml|psql|pgsql|mysql|dump|sql\.(?:bz2|zip))$/i;

/** This narrow rule holds even for `layout: plain`. Detection has a wider one, in undoing.ts. */
function undoes({ path, name }: Entry, paths: Set<string>): boolean {
  return (
    UNDOES.test(name) && ['$1up', '$1do', ''].some((word) => paths.has(join(dirname(path), name.replace(UNDOES, word))))
  );
}

/** Runs each file as the engine's own client would. */
export function planScripts(scripts: Entry[], planning: Planning): Plan {
  return {
    count: scripts.length,
    files: scripts.flatMap((entry) => withMembers(entry.path)),
    pieces: scripts.map((entry) => ({ files: withMembers(entry.path) })),
    async apply(login, task, resumption) {
      const rest = scripts.slice(resumption?.done);
      await applyEach(rest, planning, login(), task);
      if (rest.length > 0) await resumption?.reached(scripts.length);
    },
  };
}

/** SQL files in the order given, with no history table. It is what remains when no tool is recognised. */
export const plain: Layout = {
  async plan(entries, planning) {
    const paths = new Set(entries.map((entry) => entry.path));
    const [scripts, undoing]: [Entry[], Entry[]] = [[], []];
    for (const entry of entries) {
      const runs = entry.named || isSqlFile(entry.name) || isDumpFile(entry.path);
      const reason = !runs && LOOKS_RUNNABLE.test(entry.name) && 'only SQL files and dumps of a folder are run';
      if (reason) warnSkipped(entry, reason, planning.reporter);
      else if (!entry.named && undoes(entry, paths)) undoing.push(entry);
      else if (runs) scripts.push(entry);
    }
    if (undoing[0])
      warnSkipped(
        undoing[0],
        `it undoes a migration (${count(undoing.length, 'such file')} in all)`,
        planning.reporter,
      );
    return planScripts(scripts, planning);
  },
};
