import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { codeOf, UsageError } from '../base/errors.ts';
import { Interruption, statusAfter } from '../base/interruption.ts';
import { addClone } from './clone.ts';
import { addCollect } from './collect.ts';
import { addDiff } from './diff.ts';
import { addDown } from './down.ts';
import { addEnv } from './env.ts';
import { addExec, addShell } from './exec.ts';
import { addExport } from './export.ts';
import { addLoad } from './load.ts';
import { addLogs } from './logs.ts';
import { addReset } from './reset.ts';
import { addRun } from './run.ts';
import { addSql } from './sql.ts';
import { reportFailure } from './terminal.ts';
import { addUp } from './up.ts';
import { addVerify } from './verify.ts';

const COMMANDS = [
  addRun,
  addUp,
  addDown,
  addEnv,
  addLogs,
  addSql,
  addLoad,
  addVerify,
  addExport,
  addDiff,
  addExec,
  addShell,
  addReset,
  addClone,
  addCollect,
];

function exitStatusOf(error: unknown): number {
  if (error instanceof Interruption) return statusAfter(error.signal);
  return error instanceof UsageError ? 2 : 1;
}

// A reader that has seen enough, such as `head`, must not stop the clean-up.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!['EPIPE', 'EIO'].includes(codeOf(error) ?? '')) process.exitCode = 1;
  });
}

const program = new Command('dbrig')
  .description(manifest.description)
  .version(manifest.version)
  .enablePositionalOptions()
  .exitOverride();
for (const add of COMMANDS) add(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    reportFailure(error);
    process.exitCode = exitStatusOf(error);
  }
}
