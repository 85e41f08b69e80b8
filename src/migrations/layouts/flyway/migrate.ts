import type { Task } from '../../../base/task.ts';
import type { SqlSession } from '../../../sql/session.ts';
import { openHistory, reportApplied } from '../../history.ts';
import { inTransaction, type Part, runInside, runOneByOne, surveyPart } from '../../part.ts';
import { timed } from '../../timed.ts';
import { HISTORY, pendingOf, record } from './history.ts';
import type { Event } from './names.ts';
import type { FlywayScript } from './script.ts';

const ADVICE = "Put `executeInTransaction=false` in a file with this one's name and `.conf` added.";

function usesTransaction({ conf }: FlywayScript, part: Part, { reporter }: Task): boolean {
  if (part.refusing && part.count > 1 && conf.executeInTransaction === undefined) {
    const warning = 'This statement cannot run in a transaction, so its file runs without one.';
    reporter.warn(`${warning} Flyway may refuse the file unless \`mixed\` is set.`, part.refusing.place);
  }
  return conf.executeInTransaction ?? !part.refusing;
}

/** Flyway's `migrate`, on migrations in their order and callbacks in theirs. */
export async function migrate(session: SqlSession, scripts: FlywayScript[], user: string, task: Task): Promise<void> {
  const isMigration = ({ prefix }: FlywayScript): boolean => ['B', 'V', 'R'].includes(prefix);
  const callbacks = scripts.filter((script) => !isMigration(script));
  const callbacksOf = (event: Event): FlywayScript[] => callbacks.filter(({ prefix }) => prefix === event);

  const survey = ({ entry, text }: FlywayScript): Promise<Part> =>
    surveyPart(session.dialect, () => ({ file: entry.path, chunks: text() }));

  const run = (part: Part, transaction: boolean): Promise<void> =>
    transaction ? runInside(session, part, task, ADVICE) : runOneByOne(session, part, task);

  /** Does a script's work in a transaction, if the script is to have one. */
  async function within(
    script: FlywayScript,
    work: (part: Part, transaction: boolean) => Promise<void>,
  ): Promise<void> {
    const part = await survey(script);
    await (usesTransaction(script, part, task) ? inTransaction(session, () => work(part, true)) : work(part, false));
  }

  /** What `afterConnect` sets is meant for every script and for `then`, and a reset undoes it. */
  async function startAfresh(then?: string): Promise<void> {
    const preludes = callbacksOf('afterConnect');
    if (preludes.length === 0) return session.reset(then);
    await session.reset();
    for (const callback of preludes) await run(await survey(callback), session.inTransaction());
    if (then) await session.execute({ text: then });
  }

  async function fire(event: Event): Promise<void> {
    for (const callback of callbacksOf(event)) {
      await timed(callback.entry, task, () => within(callback, run));
      await startAfresh();
    }
  }

  async function runWithCallbacks(part: Part, transaction: boolean): Promise<void> {
    for (const callback of callbacksOf('beforeEachMigrate')) await run(await survey(callback), transaction);
    await run(part, transaction);
    for (const callback of callbacksOf('afterEachMigrate')) {
      await startAfresh();
      await run(await survey(callback), transaction);
    }
  }

  async function apply(script: FlywayScript, table: string): Promise<void> {
    await timed(script.entry, task, async (elapsed) => {
      await within(script, runWithCallbacks);
      await startAfresh(record(session.dialect, table, script, user, elapsed()));
    });
  }

  await startAfresh();
  await fire('beforeValidate');
  await fire('afterValidate');
  const { table, rows } = await openHistory(session, HISTORY);
  const migrations = scripts.filter(isMigration);
  const pending = pendingOf(migrations, rows);
  const repeatable = pending.filter(({ version }) => !version);
  reportApplied(rows.length, HISTORY, task);
  await fire('beforeMigrate');
  for (const script of pending.filter(({ version }) => version)) await apply(script, table);
  await fire('afterVersioned');
  if (repeatable.length > 0) await fire('beforeRepeatables');
  for (const script of repeatable) await apply(script, table);
  if (pending.length > 0) await fire('afterMigrateApplied');
  await fire('afterMigrate');
  await fire('afterMigrateOperationFinish');
}
