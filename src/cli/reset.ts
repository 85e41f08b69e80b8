import type { Command } from 'commander';
import { copyNamed, onTarget, withTargetFlags } from './target.ts';

function run(options: { copy?: string }, command: Command): Promise<void> {
  return onTarget(command, 'baseline', async (baseline, { rig, member, database, task }) => {
    await baseline.restore(database, copyNamed(rig, member, options.copy), task);
    task.reporter.info(`${options.copy ?? member.spec.name} is in its seeded state.`);
  });
}

export function addReset(program: Command): void {
  withTargetFlags(program.command('reset'))
    .description('return schema and data to the seeded state')
    .option('--copy <name>', 'reset this copy instead')
    .action(run);
}
