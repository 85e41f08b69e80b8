import type { Command } from 'commander';
import { Failure } from '../base/errors.ts';
import { count } from '../base/format.ts';
import { formatTotals, readingOf, sourcesOf, withReadingFlags } from './data-flags.ts';
import { onTarget, withTargetFlags } from './target.ts';
import { printText } from './terminal.ts';

function run(
  paths: string[],
  options: { contains?: boolean; ignoreColumns?: string[] },
  command: Command,
): Promise<void> {
  return onTarget(command, 'dataSets', async (dataSets, { database, task }) => {
    const sources = await sourcesOf(command, paths);
    const verdict = await dataSets.verify(
      database,
      sources,
      { ...options, reading: readingOf(command, database.spec) },
      task,
    );
    if (verdict.differences.length === 0) return task.reporter.info(`Verified ${formatTotals(verdict)}.`);
    const { formatDifferences } = await import('../datasets/differences.ts');
    printText(formatDifferences(verdict.differences));
    throw new Failure(`Found differences in ${verdict.differences.length} of ${count(verdict.tables, 'table')}.`);
  });
}

export function addVerify(program: Command): void {
  withReadingFlags(withTargetFlags(program.command('verify')))
    .description('compare tables with expected data sets')
    .argument('<path...>', 'files, folders or globs')
    .option('--contains', 'allow rows that the data sets do not have')
    .option(
      '--ignore-columns <names>',
      'columns to leave out, separated by commas',
      (text: string, earlier: string[] = []) => [...earlier, ...text.split(',')],
    )
    .action(run);
}
