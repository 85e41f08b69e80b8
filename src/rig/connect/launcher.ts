import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shellWord } from '../../base/shell.ts';

const batchWord = (word: string): string => `"${word.replaceAll('%', '%%')}"`;

/** For a command that goes with the servers of a state directory. */
export function launcherDirectory(stateDirectory: string): string {
  return join(stateDirectory, 'dbrig-bin');
}

/** Writes a `dbrig` command into a folder for PATH. It runs on this Node, since a job may have none of its own. */
export function writeLauncher(directory: string, cli: string): void {
  const words = [process.execPath, cli];
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  writeFileSync(join(directory, 'dbrig'), `#!/bin/sh\nexec ${words.map(shellWord).join(' ')} "$@"\n`, { mode: 0o755 });
  if (process.platform === 'win32') {
    writeFileSync(join(directory, 'dbrig.cmd'), `@${words.map(batchWord).join(' ')} %*\r\n`);
  }
}
