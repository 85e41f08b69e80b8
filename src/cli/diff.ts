import type { Command } from 'commander';
import { count } from '../base/format.ts';
import { copyNamed, onTarget, withTargetFlags } from './target.ts';
import { print, printText } from './terminal.ts';

function run(options: { json?: boolean; copy?: string }, command: Command): Promise<void> {
  return onTarget(command, 'contents', async (contents, { rig, member, database, task }) => {
    const tables = await contents.diff(database, copyNamed(rig, member, options.copy), task);
    if (options.json) print(JSON.stringify({ tables }, null, 2).replaceAll('##[', '##\\u005b'));
    else if (tables.length > 0) printText((await import('../datasets/differences.ts')).formatChanges(tables));
    const name = options.copy ?? member.spec.name;
    task.reporter.info(
      tables.length > 0
        ? `${name} differs from its seeded state in ${count(tables.length, 'table')}.`
        : `${name} has its seeded rows.`,
    );
    if (tables.length > 0) process.exitCode = 1;
  });
}

export function addDiff(program: Command): void {
  withTargetFlags(program.command('diff'))
    .description('show the rows that differ from the seeded state')
    .option('--json', 'print every difference as JSON')
    .option('--copy <name>', 'compare this copy instead')
    .action(run);
}
