import type { Command } from 'commander';
import { urlOfCopy } from '../rig/connect/connections.ts';
import { noteCopy } from '../rig/record/copies.ts';
import { onTarget, withTargetFlags } from './target.ts';
import { print } from './terminal.ts';

function run(name: string, _options: unknown, command: Command): Promise<void> {
  return onTarget(command, 'copies', async (copies, { rig, member, database, task }) => {
    await copies.clone(database, name, task);
    noteCopy(rig, member, name);
    print(urlOfCopy(member, name));
  });
}

export function addClone(program: Command): void {
  withTargetFlags(program.command('clone'))
    .description('make one more copy in the seeded state, and print its URL')
    .argument('<new>', 'the name of the copy')
    .action(run);
}
