import { resolve } from 'node:path';
import type { Command } from 'commander';
import { interruption } from '../base/interruption.ts';
import type { Config } from '../base/settings.ts';
import { keepPrograms } from '../rig/cache/programs.ts';
import { connectionsOf } from '../rig/connect/connections.ts';
import { removeIfEmpty, stateDirectoryFor } from '../rig/record/directories.ts';
import { exclusively } from '../rig/record/lock.ts';
import type { Plan } from '../rig/start/plan.ts';
import { collectInBackground } from './collect.ts';
import { configOf, flagsOf, hostFor, pointToLogs, withStartFlags } from './start.ts';
import { print, terminal } from './terminal.ts';

async function describe(command: Command): Promise<{ config: Config; plans?: Plan[] }> {
  const { from, json, ...flags } = flagsOf(command);
  if (from === undefined) return { config: await configOf(command) };
  return (await import('../rig/snapshot/open.ts')).openSnapshot(resolve(from), flags, terminal);
}

async function run(options: { json?: boolean; workingDirectory?: string }, command: Command): Promise<void> {
  const signal = interruption();
  const [{ config, plans }, { up }] = await Promise.all([describe(command), import('../rig/up.ts')]);
  const host = await hostFor(stateDirectoryFor(resolve(options.workingDirectory ?? '')), 'open', signal);
  const task = { reporter: terminal, signal };
  const rig = await exclusively(host.stateDirectory, task, () => up(config, host, plans)).catch((error) => {
    removeIfEmpty(host.stateDirectory);
    pointToLogs(host.stateDirectory);
    throw error;
  });
  const connections = connectionsOf(rig);
  if (options.json) print(JSON.stringify(connections, null, 2));
  else for (const [name, { url }] of Object.entries(connections)) print(`${name}\t${url}`);
  collectInBackground(rig);
  await keepPrograms(rig, host.store, task);
}

export function addUp(program: Command): void {
  withStartFlags(program.command('up'))
    .description('start the databases and leave them running')
    .option('--from <path>', "start the databases of a snapshot: a job's artifact, as a zip file or a folder")
    .option('--json', 'print the connections as JSON')
    .action(run);
}
