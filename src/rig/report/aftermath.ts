import { describeError } from '../../base/errors.ts';
import { isDue, type Settings } from '../../base/settings.ts';
import type { Task } from '../../base/task.ts';
import type { Rig } from '../record/record.ts';
import type { Finding } from './findings.ts';
import { keepLogs } from './logs.ts';

export type Keeping = Pick<Settings, 'logs' | 'snapshot' | 'snapshotLimit' | 'timeout'>;

export interface Aftermath {
  findings: Finding[];
  /** Files in one folder, `logsDirectory`. */
  logs: string[];
  snapshot: string[];
}

/** Gathers what outlives the servers. It never fails, and loads nothing after a job that passed and keeps nothing. */
export async function aftermathOf(rig: Rig, keeping: Keeping, failed: boolean, task: Task): Promise<Aftermath> {
  async function attempt<T>(what: string, isWanted: boolean, work: () => Promise<T[]>): Promise<T[]> {
    try {
      return isWanted ? await work() : [];
    } catch (error) {
      task.reporter.warn(`Could not ${what}: ${describeError(error)}`);
      return [];
    }
  }
  const logs = await attempt('keep the logs', isDue(keeping.logs, failed), () => keepLogs(rig, task.reporter));
  const findings = await attempt('tell what the servers saw', failed || logs.length > 0, async () => {
    const [{ accountsOf }, { findingsOf, withoutTexts }] = await Promise.all([
      import('./account.ts'),
      import('./findings.ts'),
    ]);
    const accounts = await accountsOf(rig, task, failed && !task.signal.aborted);
    return findingsOf(keeping.logs === 'never' ? accounts.map(withoutTexts) : accounts, rig);
  });
  // Tests that fail for one of these reasons say only that a connection was lost.
  for (const { database, text } of findings.filter(({ grave }) => grave)) {
    task.reporter.warn(`${database} had trouble after its start. ${text}`);
  }
  const snapshot = await attempt(
    'take the snapshot',
    rig.ready && isDue(keeping.snapshot, failed) && !task.signal.aborted,
    async () => (await import('../snapshot/take.ts')).takeSnapshot(rig, keeping, task),
  );
  return { findings, logs, snapshot };
}
