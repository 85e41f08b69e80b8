import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { UsageError } from '../base/errors.ts';
import { type Destination, EXPORT_FORMATS, type ExportFormat, type Selection } from '../datasets/data-sets.ts';
import { folderOf, formatTotals } from './data-flags.ts';
import { onTarget, withTargetFlags } from './target.ts';

interface Options {
  output?: string;
  format?: ExportFormat;
}

const stdout: Destination = { write: (text) => new Promise((done) => process.stdout.write(text, () => done())) };

function selectionOf(text: string): Selection {
  const [, table = '', query] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
  if (!table.trim() || query?.trim() === '') throw new UsageError(`"${text}" is neither TABLE nor TABLE=QUERY.`);
  return { table: table.trim(), query };
}

function targetOf({ output, format }: Options, folder: string): { format: ExportFormat; destination: Destination } {
  if (output === undefined || output === '-') return { format: format ?? 'yaml', destination: stdout };
  const path = resolve(folder, output);
  const isFolder = /[/\\]$/.test(output) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const ending = /\.([a-z]+)(?:\.gz)?$/i.exec(output)?.[1]?.toLowerCase();
  if (isFolder || !ending) return { format: format ?? 'yaml', destination: { folder: path } };
  const named = EXPORT_FORMATS.find((name) => name === (ending === 'yml' ? 'yaml' : ending));
  if (!named || (format && format !== named)) {
    throw new UsageError(`"${output}" does not have the ending of ${format ? `a ${format} file` : 'a data set'}.`, {
      hint: 'End a file in .xml, .yml, .json, .csv or .tsv, and a folder in /.',
    });
  }
  return { format: named, destination: { file: path } };
}

function run(tables: string[], options: Options, command: Command): Promise<void> {
  const request = { selections: tables.map(selectionOf), ...targetOf(options, folderOf(command)) };
  return onTarget(command, 'dataSets', async (dataSets, { database, task }) => {
    const totals = await dataSets.export(database, { ...request, reading: database.spec.reading }, task);
    task.reporter.info(`Exported ${formatTotals(totals)}.`);
  });
}

export function addExport(program: Command): void {
  const format = new Option('--format <format>', 'the format (default: by the ending of --output, or yaml)');
  withTargetFlags(program.command('export'))
    .description('write tables as a data set')
    .argument('[table...]', 'TABLE, or TABLE=QUERY for some of its rows (default: every table)')
    .option('-o, --output <path>', 'a file, or a folder for one file a table (default: stdout)')
    .addOption(format.choices(EXPORT_FORMATS))
    .action(run);
}
