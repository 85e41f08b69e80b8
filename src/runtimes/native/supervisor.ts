import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { serverAccount, serverEnvironment } from './account.ts';
import { type Home, logFile, statusFile } from './home.ts';
import { signalProcess } from './processes.ts';

const SERVE = '"$@" 3>&-; echo $? >&3';

type Stdio = (number | 'pipe' | 'ignore')[];

/**
 * Starts a shell script as the server's account. The shell carries the mark, leads a group that signals are sent to,
 * and outlives its command, so that the mark is there for as long as the command is.
 */
export function markedShell(home: Home, script: string, command: string[], stdio: Stdio): ChildProcess {
  return spawn('/bin/sh', ['-c', `trap : INT TERM QUIT; ${script}`, home.mark, ...command], {
    ...serverAccount(),
    cwd: home.privateDirectory,
    env: serverEnvironment(home.privateDirectory),
    detached: true,
    stdio,
  });
}

/** One run of a server, which outlives this process. */
export interface Run {
  ended: Promise<void>;
  /** Asks the server to shut down, and resolves when it has. */
  stop(signal: 'INT' | 'TERM'): Promise<void>;
  send(signal: NodeJS.Signals): void;
}

export async function serve(home: Home, command: string[]): Promise<Run> {
  const log = openSync(logFile(home.folder), 'a', 0o600);
  const status = openSync(statusFile(home.folder), 'w', 0o600);
  try {
    const child = markedShell(home, SERVE, command, ['ignore', log, log, status]);
    const ended = new Promise<void>((resolve) => child.once('exit', () => resolve()));
    await once(child, 'spawn');
    child.unref();
    function send(signal: NodeJS.Signals): void {
      const running = child.exitCode === null && child.signalCode === null;
      if (running && child.pid) signalProcess(-child.pid, signal);
    }
    return {
      ended,
      send,
      stop(signal): Promise<void> {
        child.ref();
        send(`SIG${signal}`);
        return ended;
      },
    };
  } finally {
    closeSync(log);
    closeSync(status);
  }
}
