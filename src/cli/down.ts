import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import type { Command } from 'commander';
import { down } from '../rig/down.ts';
import { logsDirectory } from '../rig/logs.ts';
import { findRig, withFolderFlag } from './target.ts';
import { terminal } from './terminal.ts';

async function run(_options: unknown, command: Command): Promise<void> {
  const rig = findRig(command);
  if (!rig) return terminal.info('No databases are running here.');
  await down(rig, terminal);
  rmSync(logsDirectory(rig.directory), { recursive: true, force: true });
  if (!process.env.DBRIG_STATE_DIR && readdirSync(rig.directory).length === 0) rmdirSync(rig.directory);
}

export function addDown(program: Command): void {
  withFolderFlag(program.command('down')).description('remove the databases and their data').action(run);
}
