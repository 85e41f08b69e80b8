import { setImmediate } from 'node:timers/promises';
import type { Inputs } from '../base/database.ts';
import type { Task } from '../base/task.ts';
import type { DialectName } from '../sql/dialect.ts';
import type { Rows, SqlSession } from '../sql/session.ts';
import { type History, openHistory, renamed, reportApplied } from './history.ts';
import type { Plan, Planning } from './layout.ts';
import type { Part } from './part.ts';
import { type Course, withCourse } from './session/course.ts';
import { countJoined, type Linked, merged, piecesOf } from './session/pieces.ts';
import { timed } from './timed.ts';

/** A migration that has been read. */
export interface Work {
  parts: Part[];
  /** Runs it and enters it in the history table. */
  run(session: SqlSession, table: string, task: Task): Promise<void>;
}

export interface Migration extends Linked {
  /** What shapes its result, besides its file. */
  values?: Inputs['values'];
  isApplied(rows: Rows['rows']): boolean;
  /** Does all the reading that planning, which a warm start also pays for, can do without. */
  load(): Promise<Work>;
}

/** What the migrations of one tool have in common. */
export interface Tool {
  history: History;
  /** What it sets in a new session. */
  prelude?: Partial<Record<DialectName, string>>;
  /** Whether one transaction spans its files. */
  sharesTransaction?: boolean;
}

/** A dump empties the search path. The files after it were written for a database that had it already. */
const MEND_SEARCH_PATH: Partial<Record<DialectName, string>> = {
  postgres: `SELECT pg_catalog.set_config(name, reset_val, false) FROM pg_catalog.pg_settings
    WHERE name = 'search_path' AND setting IN ('', '""')`,
};

const setsSearchPath = ({ statements }: Part): boolean =>
  statements?.some(({ text }) => /search_path/i.test(text)) ?? true;

async function applyAll(course: Course, history: History, migrations: Migration[], task: Task): Promise<void> {
  const done = await course.resume(
    migrations.map(({ entry, load }) => ({ entries: [entry], parts: async () => (await load()).parts })),
  );
  const { table, rows } = await openHistory(await course.session(), history);
  const rest = migrations.slice(done);
  const pending = rest.filter((migration) => !migration.isApplied(rows));
  reportApplied(rest.length - pending.length, history, task);
  let ahead: Promise<Work> | undefined;
  let begun = 0;
  for (const [index, migration] of rest.entries()) {
    if (migration === pending[begun]) {
      const session = await course.session();
      const next = pending[++begun];
      await timed(migration.entry, task, async () => {
        const work = await (ahead ?? migration.load());
        // The next file is read while the server works. A failure to read it waits for its turn.
        ahead = next && setImmediate().then(() => next.load());
        ahead?.catch(() => {});
        await work.run(session, table, task);
        if (work.parts.some(setsSearchPath)) await course.tidy();
        // Only a tool whose transaction spans files leaves one open.
        if (!next && session.inTransaction()) await session.execute({ text: 'COMMIT' });
      });
    }
    await course.passed(done + index + 1);
  }
}

/** The plan of a tool that, in one session, runs each migration that its history lacks and then records it. */
export async function planInOrder(tool: Tool, migrations: Migration[], planning: Planning): Promise<Plan> {
  const { name, transactionalDdl } = planning.engine.dialect;
  const inputs = migrations.map(({ entry, values }) => ({ files: [entry.path], values }));
  const joined = await countJoined(migrations);
  const run = (text: string | undefined) => async (session: SqlSession) => {
    if (text) await session.execute({ text });
  };
  const habits = {
    prepare: run(tool.prelude?.[name]),
    tidy: run(MEND_SEARCH_PATH[name]),
    sharesTransaction: transactionalDdl && tool.sharesTransaction,
  };
  return {
    ...merged(inputs),
    count: migrations.length,
    pieces: piecesOf(inputs, joined),
    apply: (login, task, resumption) =>
      withCourse({ planning, login, task, joined, resumption }, habits, (course) =>
        applyAll(course, renamed(tool.history, planning.spec), migrations, task),
      ),
  };
}
