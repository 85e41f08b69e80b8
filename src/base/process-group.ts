import type { ChildProcess } from 'node:child_process';

/** The value of `detached` that makes a child the leader of a process group, where there are any. */
export const OWN_GROUP = process.platform !== 'win32';

/** Ends such a child, if it still runs, with all that it started. */
export function killGroup(child: ChildProcess): void {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  try {
    process.kill(OWN_GROUP ? -child.pid : child.pid, 'SIGKILL');
  } catch {
    // It ended a moment ago.
  }
}
