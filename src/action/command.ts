import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as core from '@actions/core';
import { bundle } from './bundles.ts';

const forShell = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;
const forBatch = (word: string): string => `"${word.replaceAll('%', '%%')}"`;

/** Puts `dbrig` on the PATH of later steps. It runs on the runner's Node, since the job may have none. */
export function installCommand(directory: string): void {
  const words = [process.execPath, bundle('cli')];
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'dbrig'), `#!/bin/sh\nexec ${words.map(forShell).join(' ')} "$@"\n`, { mode: 0o755 });
  if (process.platform === 'win32') {
    writeFileSync(join(directory, 'dbrig.cmd'), `@${words.map(forBatch).join(' ')} %*\r\n`);
  }
  core.addPath(directory);
}
