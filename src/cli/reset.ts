import type { Command } from 'commander';
import { UsageError } from '../base/errors.ts';
import { didYouMean } from '../base/suggest.ts';
import { copiesOf } from '../rig/record/copies.ts';
import { onTarget, withTargetFlags } from './target.ts';

function run(options: { copy?: string }, command: Command): Promise<void> {
  return onTarget(command, 'baseline', async (baseline, { rig, member, database, task }) => {
    const known = [member.spec.database, ...copiesOf(rig, member)];
    const name = options.copy ?? member.spec.database;
    if (!known.includes(name)) {
      const hint = `The databases that can be reset are ${known.join(', ')}.`;
      throw new UsageError(`"${name}" is not a copy that dbrig made.${didYouMean(name, known)}`, { hint });
    }
    await baseline.restore(database, name, task);
    task.reporter.info(`${options.copy ?? member.spec.name} is in its seeded state.`);
  });
}

export function addReset(program: Command): void {
  withTargetFlags(program.command('reset'))
    .description('return schema and data to the seeded state')
    .option('--copy <name>', 'reset this copy instead')
    .action(run);
}
