import type { Task } from '../../../base/task.ts';
import { type SqlSession, withSession } from '../../../sql/session.ts';
import { currentSchema, openHistory, renamed, reportApplied } from '../../history.ts';
import { type Part, surveyPart } from '../../part.ts';
import { type Course, type Run, withCourse } from '../../session/course.ts';
import { timed } from '../../timed.ts';
import { runInTransaction, runOneByOne } from '../../transactions.ts';
import { HISTORY, pendingOf, record } from './history.ts';
import type { Event } from './names.ts';
import { RESTORING, type Restoring } from './restore.ts';
import type { FlywayScript } from './script.ts';

const ADVICE = "Put `executeInTransaction=false` in a file with this one's name and `.conf` added.";

function usesTransaction({ conf }: FlywayScript, part: Part, { reporter }: Task): boolean {
  if (part.refusing && part.count > 1 && conf.executeInTransaction === undefined) {
    const warning = 'This statement cannot run in a transaction, so its file runs without one.';
    reporter.warn(`${warning} Flyway may refuse the file unless \`mixed\` is set.`, part.refusing.place);
  }
  return conf.executeInTransaction ?? !part.refusing;
}

const executes = ({ conf }: FlywayScript): boolean => conf.shouldExecute !== false;

async function migrateOn(course: Course, restoring: Restoring, scripts: FlywayScript[], run: Run): Promise<void> {
  const { planning, login, task } = run;
  const { engine } = planning;
  const callbacksOf = (event: Event): FlywayScript[] =>
    scripts.filter((script) => script.prefix === event && executes(script));
  const [beforeEach, afterEach] = [callbacksOf('beforeEachMigrate'), callbacksOf('afterEachMigrate')];
  const around = (script: FlywayScript): FlywayScript[] => [...beforeEach, script, ...afterEach];
  const survey = ({ entry, text }: FlywayScript): Promise<Part> =>
    surveyPart(engine.dialect, () => ({ file: entry.path, chunks: text(), keepsLineEnds: true }));

  /** Runs a script among the callbacks that share its transaction, if it is to have one. */
  async function execute(session: SqlSession, script: FlywayScript, group: FlywayScript[]): Promise<void> {
    const parts = await Promise.all(group.map(survey));
    const part = parts[group.indexOf(script)] as Part;
    if (usesTransaction(script, part, task)) await runInTransaction(session, parts, task, { advice: ADVICE });
    else for (const each of parts) await runOneByOne(session, each, task);
  }

  async function fireOn(session: SqlSession, event: Event): Promise<void> {
    for (const callback of callbacksOf(event)) {
      await timed(callback.entry, task, () => execute(session, callback, [callback]));
      await session.execute({ text: await restoring.sql(session) });
    }
  }

  /** Flyway opens a connection for each of these events. */
  async function fire(event: Event): Promise<void> {
    if (callbacksOf(event).length === 0) return;
    await withSession(engine.open(login(), task.signal), async (session) => {
      await session.execute({ text: await restoring.sql(session) });
      await fireOn(session, event);
    });
  }

  async function apply(script: FlywayScript, table: string): Promise<void> {
    const session = await course.session();
    await timed(script.entry, task, async (elapsed) => {
      await execute(session, script, around(script));
      const row = record(engine.dialect, table, script, login().username, elapsed());
      await session.execute({ text: `${await restoring.sql(session)}; ${row}` });
    });
  }

  const opening = ['afterConnect', 'beforeValidate', 'afterValidate'] as const;
  const numbered = scripts.filter(({ version }) => version);
  const units = numbered.map((script, index) => {
    const group = [...(index === 0 ? opening.flatMap(callbacksOf) : []), ...(executes(script) ? around(script) : [])];
    return { entries: group.map(({ entry }) => entry), parts: () => Promise.all(group.map(survey)) };
  });
  const done = await course.resume(units, restoring);
  await course.tidy();
  if (done === 0) for (const event of opening) await fireOn(await course.session(), event);
  const history = renamed(HISTORY, planning.spec);
  const { table, rows } = await openHistory(await course.session(), history);
  const migrations = [...numbered.slice(done), ...scripts.filter(({ prefix }) => prefix === 'R')];
  const pending = new Set(pendingOf(migrations.filter(executes), rows));
  if (done === 0) {
    reportApplied(rows.length, history, task);
    await fire('beforeMigrate');
  }
  // Data is kept only after some work, so that a run which goes on from it knows that afterMigrateApplied is due.
  let applied = done > 0;
  for (const [index, script] of numbered.slice(done).entries()) {
    applied ||= pending.has(script);
    if (pending.has(script)) await apply(script, table);
    if (applied) await course.passed(done + index + 1);
  }
  await fire('afterVersioned');
  const repeatable = [...pending].filter(({ version }) => !version);
  if (repeatable.length > 0) await fire('beforeRepeatables');
  for (const script of repeatable) await apply(script, table);
  if (applied || repeatable.length > 0) await fire('afterMigrateApplied');
  await fire('afterMigrate');
  const finish = 'afterMigrateOperationFinish';
  if (callbacksOf(finish).length > 0) await fireOn(await course.session(), finish);
}

/** Flyway's `migrate`. `scriptsIn` gives the migrations in their order and the callbacks in theirs. */
export function migrate(run: Run, scriptsIn: (schema: string) => Promise<FlywayScript[]>): Promise<void> {
  let restoring: Restoring;
  const habits = {
    prepare: async () => {},
    tidy: async (session: SqlSession) => void (await session.execute({ text: await restoring.sql(session) })),
  };
  return withCourse(run, habits, async (course) => {
    const session = await course.session();
    const schema = await currentSchema(session);
    restoring = await RESTORING[session.dialect.name](session, schema);
    await migrateOn(course, restoring, await scriptsIn(schema), run);
  });
}
