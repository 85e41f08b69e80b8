import type { Command } from 'commander';
import { serverLog } from '../rig/report/logs.ts';
import { findRig, memberNamed, notRunning, withTargetFlags } from './target.ts';
import { printText, terminal } from './terminal.ts';

async function run(argument: string | undefined, options: { name?: string }, command: Command): Promise<void> {
  const rig = findRig(command);
  if (!rig) throw notRunning();
  const name = argument ?? options.name;
  const members = name === undefined ? rig.members : [memberNamed(rig, name)];
  for (const member of members) {
    const log = await serverLog(rig, member);
    if (!log) terminal.warn(`${member.spec.name} has no server, and so no log.`);
    for await (const piece of log ?? []) {
      const text = piece.replace(/\n$/, '');
      if (piece) printText(members.length > 1 ? text.replace(/^/gm, `${member.spec.name} | `) : text);
    }
  }
}

export function addLogs(program: Command): void {
  withTargetFlags(program.command('logs'))
    .description("print the servers' logs, without passwords")
    .argument('[name]', 'one database (default: all)')
    .action(run);
}
