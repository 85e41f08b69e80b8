import { addAbortSignal } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { QueryResult } from '../engines/capabilities.ts';
import { onTarget, withTargetFlags } from './target.ts';
import { print, printText } from './terminal.ts';

const ESCAPES: Record<string, string> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' };

/** A backslash before any other character changes nothing for a reader, but hides a workflow command from the runner. */
function cell(value: string | null): string {
  if (value === null) return '\\N';
  const escaped = value.replace(/[\t\n\r\\]/g, (mark) => ESCAPES[mark] ?? mark);
  return process.env.GITHUB_ACTIONS ? escaped.replace(/(?<=^\s*)::|(?<=##)\[/g, '\\$&') : escaped;
}

/** Aligned for a person. For a program it is separated by tabs, as PostgreSQL's COPY and MySQL's LOAD DATA read it. */
function table({ columns, rows }: QueryResult, header: boolean): string[] {
  const lines = [...(header ? [columns] : []), ...rows].map((row) => row.map(cell));
  if (!process.stdout.isTTY) return lines.map((line) => line.join('\t'));
  const widths = columns.map((_, index) => lines.reduce((most, line) => Math.max(most, line[index]?.length ?? 0), 0));
  return lines.map((line) =>
    line
      .map((value, index) => value.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

function objects({ columns, rows }: QueryResult): Record<string, string | null>[] {
  return rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index] ?? null])));
}

function run(query: string, options: { json?: boolean; header: boolean }, command: Command): Promise<void> {
  return onTarget(command, 'queries', async (queries, { database, task }) => {
    const results = await queries.query(
      database,
      query === '-' ? await text(addAbortSignal(task.signal, process.stdin)) : query,
      task,
    );
    for (const result of results.filter(({ columns }) => columns.length > 0)) {
      if (result.text !== undefined && !options.json) {
        printText(result.text.replace(/\r?\n$/, ''));
        continue;
      }
      const lines = options.json
        ? [JSON.stringify(objects(result)).replaceAll('##[', '##\\u005b')]
        : table(result, options.header);
      if (lines.length > 0) print(lines.join('\n'));
    }
  });
}

export function addSql(program: Command): void {
  withTargetFlags(program.command('sql'))
    .description('run a query and print its result')
    .argument('<query>', 'one or more statements, or - to read them from stdin')
    .option('--json', 'print each result as one line of JSON')
    .option('--no-header', 'leave out the names of the columns')
    .action(run);
}
