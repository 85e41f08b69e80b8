import { type Command, Option } from 'commander';
import { formatDuration } from '../base/format.ts';
import { LOAD_MODES, type LoadMode } from '../datasets/data-sets.ts';
import { formatTotals, readingOf, sourcesOf, withReadingFlags } from './data-flags.ts';
import { onTarget, withTargetFlags } from './target.ts';

function run(paths: string[], { mode }: { mode: LoadMode }, command: Command): Promise<void> {
  return onTarget(command, 'dataSets', async (dataSets, { database, task }) => {
    const start = performance.now();
    const reading = readingOf(command, database.spec);
    const totals = await dataSets.load(database, await sourcesOf(command, paths), { mode, reading }, task);
    const time = formatDuration(performance.now() - start);
    task.reporter.info(totals.tables > 0 ? `Loaded ${formatTotals(totals)} in ${time}.` : `Done in ${time}.`);
  });
}

export function addLoad(program: Command): void {
  const mode = new Option('--mode <mode>', 'what happens to the rows that the tables hold');
  withReadingFlags(withTargetFlags(program.command('load')))
    .description('load data sets and SQL files')
    .argument('<path...>', 'files, folders or globs')
    .addOption(mode.choices(LOAD_MODES).default('clean-insert'))
    .action(run);
}
