import { execFileSync } from 'node:child_process';
import { lchownSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { Failure } from '../../base/errors.ts';

/** The account that servers run as. It is empty when that is the user's own. */
export interface Account {
  uid?: number;
  gid?: number;
}

const UNPRIVILEGED = 'nobody';

let account: Account | undefined;

function idOf(flag: '-u' | '-g'): number {
  try {
    return Number(execFileSync('/usr/bin/id', [flag, UNPRIVILEGED], { stdio: ['ignore', 'pipe', 'ignore'] }));
  } catch (cause) {
    throw new Failure(`A database server must not run as root, and this machine has no account "${UNPRIVILEGED}".`, {
      hint: 'Create that account, or run dbrig as an ordinary user.',
      cause,
    });
  }
}

export function serverAccount(): Account {
  account ??= process.geteuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  return account;
}

export function handOver(path: string): void {
  const { uid, gid } = serverAccount();
  if (uid !== undefined && gid !== undefined) lchownSync(path, uid, gid);
}

function lineage(path: string): string[] {
  return path === dirname(path) ? [path] : [path, ...lineage(dirname(path))];
}

/** Whether the servers' account may run or enter `path`, which the user can. */
export function withinReach(path: string): boolean {
  const { uid } = serverAccount();
  if (uid === undefined) return true;
  return [...lineage(path), ...lineage(realpathSync(path))]
    .map((step) => statSync(step))
    .every((stats) => stats.mode & (stats.uid === uid ? 0o100 : 0o001));
}

/** Servers see none of the user's variables but those that find programs: PG* and MYSQL* would redirect them. */
export function serverEnvironment(home: string): NodeJS.ProcessEnv {
  const { PATH, LD_LIBRARY_PATH } = process.env;
  const path = [PATH, '/usr/bin', '/bin'].filter(Boolean).join(':');
  return { PATH: path, LD_LIBRARY_PATH, HOME: home, TMPDIR: home, TZ: 'UTC', LC_ALL: 'C' };
}
