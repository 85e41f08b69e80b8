import type { Task } from '../../../base/task.ts';
import type { SqlSession } from '../../../sql/session.ts';
import { openHistory, reportApplied } from '../../history.ts';
import { inTransaction, runInside, runOneByOne } from '../../part.ts';
import { timed } from '../../timed.ts';
import { HISTORY, pendingOf, record } from './history.ts';
import type { Event } from './names.ts';
import type { FlywayScript } from './script.ts';

const ADVICE = "Put `executeInTransaction=false` in a file with this one's name and `.conf` added.";

const usesTransaction = ({ conf, part }: FlywayScript): boolean => conf.executeInTransaction ?? !part.refusing;

/** Flyway's `migrate`, on migrations in their order and callbacks in theirs. */
export async function migrate(session: SqlSession, scripts: FlywayScript[], user: string, task: Task): Promise<void> {
  const withPrefix = (...prefixes: string[]): FlywayScript[] =>
    scripts.filter(({ prefix }) => prefixes.includes(prefix));

  async function run(script: FlywayScript, transaction: boolean): Promise<void> {
    await (transaction ? runInside(session, script.part, task, ADVICE) : runOneByOne(session, script.part, task));
  }

  async function runAlone(script: FlywayScript): Promise<void> {
    await (usesTransaction(script) ? inTransaction(session, () => run(script, true)) : run(script, false));
  }

  /** What `afterConnect` sets is meant for every script, and a reset undoes it. */
  async function startAfresh(): Promise<void> {
    await session.reset();
    for (const callback of withPrefix('afterConnect')) await run(callback, session.inTransaction());
  }

  async function fire(event: Event): Promise<void> {
    for (const callback of withPrefix(event)) {
      await timed(callback.entry, task, () => runAlone(callback));
      await startAfresh();
    }
  }

  async function runWithCallbacks(script: FlywayScript): Promise<void> {
    const transaction = usesTransaction(script);
    for (const callback of withPrefix('beforeEachMigrate')) await run(callback, transaction);
    await run(script, transaction);
    for (const callback of withPrefix('afterEachMigrate')) {
      await startAfresh();
      await run(callback, transaction);
    }
  }

  async function apply(script: FlywayScript, table: string): Promise<void> {
    await timed(script.entry, task, async (elapsed) => {
      await (usesTransaction(script)
        ? inTransaction(session, () => runWithCallbacks(script))
        : runWithCallbacks(script));
      await startAfresh();
      await session.execute({ text: record(session.dialect, table, script, user, elapsed()) });
    });
  }

  await startAfresh();
  await fire('beforeValidate');
  await fire('afterValidate');
  const { table, rows } = await openHistory(session, HISTORY);
  const migrations = withPrefix('B', 'V', 'R');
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
