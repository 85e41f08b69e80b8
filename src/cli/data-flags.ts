import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Source } from '../base/files.ts';
import { count } from '../base/format.ts';
import type { DatabaseSpec, ReadingOptions } from '../base/spec.ts';
import { CONVENTIONS } from '../base/spec.ts';
import type { Totals } from '../datasets/data-sets.ts';

function oneCharacter(text: string): string {
  const character = text === '\\t' ? '\t' : text;
  if (character.length !== 1 || /["\r\n]/.test(character)) throw new InvalidArgumentError('It must be one character.');
  return character;
}

/** The flags that settle what a file leaves ambiguous. */
export function withReadingFlags(command: Command): Command {
  return command
    .option('--encoding <name>', 'the encoding of files that are not Unicode')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2024').choices(['dmy', 'mdy', 'ymd']))
    .addOption(new Option('--decimal-mark <mark>', 'how to read 1,234').choices(['.', ',']))
    .addOption(new Option('--conventions <tool>', 'the tool whose markers have their meaning').choices(CONVENTIONS))
    .option('--delimiter <character>', 'the field separator of CSV files', oneCharacter);
}

/** The database's settings, with any flags laid over them. */
export function readingOf(command: Command, { reading }: DatabaseSpec): ReadingOptions {
  const { encoding, dateOrder, decimalMark, delimiter, conventions } = { ...reading, ...command.opts() };
  return { encoding, dateOrder, decimalMark, delimiter, conventions };
}

export function folderOf(command: Command): string {
  return resolve(command.opts().workingDirectory ?? '');
}

export async function sourcesOf(command: Command, paths: string[]): Promise<Source[]> {
  const { resolveSources } = await import('../config/sources.ts');
  return resolveSources(`dbrig ${command.name()}`, paths, {
    directory: folderOf(command),
    place: { file: 'the command line' },
  });
}

export function formatTotals({ rows, tables }: Totals): string {
  return `${count(rows, 'row')} of ${count(tables, 'table')}`;
}
