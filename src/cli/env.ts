import type { Command } from 'commander';
import { shellWord } from '../base/shell.ts';
import { variablesOf } from '../rig/connect/variables.ts';
import { readyRig, withFolderFlag } from './target.ts';
import { print } from './terminal.ts';

function run(options: { json?: boolean }, command: Command): void {
  const variables = variablesOf(readyRig(command));
  if (options.json) print(JSON.stringify(variables, null, 2));
  else for (const [name, value] of Object.entries(variables)) print(`export ${name}=${shellWord(value)}`);
}

export function addEnv(program: Command): void {
  withFolderFlag(program.command('env'))
    .description('print the variables, for eval "$(dbrig env)"')
    .option('--json', 'print them as JSON')
    .action(run);
}
