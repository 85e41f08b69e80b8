import { rmSync } from 'node:fs';
import type { Command } from 'commander';
import { interruption } from '../base/interruption.ts';
import { down } from '../rig/down.ts';
import { removeIfEmpty } from '../rig/record/directories.ts';
import { exclusively } from '../rig/record/lock.ts';
import { readRig } from '../rig/record/record.ts';
import { keepLogs, logsDirectory } from '../rig/report/logs.ts';
import { collectHere, tellWarnings } from './collect.ts';
import { findRig, withFolderFlag } from './target.ts';
import { terminal } from './terminal.ts';

async function run(_options: unknown, command: Command): Promise<void> {
  const directory = findRig(command)?.directory;
  if (!directory) return terminal.info('No databases are running here.');
  const task = { reporter: terminal, signal: interruption() };
  await exclusively(directory, task, async () => {
    // An `up` that had the lock may have replaced the servers.
    const rig = readRig(directory);
    // The post step, or `run`, may still want the logs, and removes them.
    if (rig && rig.lifetime !== 'open') await keepLogs(rig, terminal);
    else rmSync(logsDirectory(directory), { recursive: true, force: true });
    if (!rig) return;
    await collectHere(rig, task);
    tellWarnings(directory);
    await down(rig, terminal);
  });
  removeIfEmpty(directory);
}

export function addDown(program: Command): void {
  withFolderFlag(program.command('down')).description('remove the databases and their data').action(run);
}
