import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Command } from 'commander';
import { describeError } from '../base/errors.ts';
import { interruption } from '../base/interruption.ts';
import { isDue } from '../base/settings.ts';
import { shellWord } from '../base/shell.ts';
import { keepPrograms } from '../rig/cache/programs.ts';
import { hasTickets } from '../rig/cache/tickets.ts';
import { launcherDirectory, writeLauncher } from '../rig/connect/launcher.ts';
import { variablesOf } from '../rig/connect/variables.ts';
import { down } from '../rig/down.ts';
import { stateRoot } from '../rig/record/directories.ts';
import { type Rig, readRig, recordFile } from '../rig/record/record.ts';
import { aftermathOf, type Keeping } from '../rig/report/aftermath.ts';
import { logsDirectory } from '../rig/report/logs.ts';
import { runChild } from './child.ts';
import { collectHere, notePending } from './collect.ts';
import { configOf, hostFor, pointToLogs, withStartFlags } from './start.ts';
import { terminal } from './terminal.ts';

const LOG_LIFE_MS = 7 * 86_400_000;
const WHOLE = { recursive: true, force: true };

function environmentOf(rig: Rig): NodeJS.ProcessEnv {
  const commands = launcherDirectory(rig.directory);
  writeLauncher(commands, process.argv[1] ?? '');
  const PATH = [commands, process.env.PATH].filter(Boolean).join(delimiter);
  return { ...process.env, ...variablesOf(rig), DBRIG_STATE_DIR: rig.directory, PATH };
}

function pruneOldLogs(): void {
  for (const name of readdirSync(stateRoot()).filter((entry) => /^run-[0-9a-f]{12}$/.test(entry))) {
    const directory = join(stateRoot(), name);
    const age = Date.now() - (statSync(directory, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
    if (age > LOG_LIFE_MS && !existsSync(recordFile(directory))) rmSync(directory, WHOLE);
  }
}

async function finish(directory: string, settings: Keeping, failed: boolean, signal: AbortSignal): Promise<void> {
  const rig = readRig(directory);
  const aftermath = rig && (await aftermathOf(rig, settings, failed, { reporter: terminal, signal }));
  if (rig) await down(rig, terminal);
  if (failed && aftermath?.findings.length) {
    terminal.info((await import('../rig/report/findings.ts')).formatFindings(aftermath.findings));
  }
  const kept = isDue(settings.logs, failed) || aftermath?.snapshot.length;
  if (!kept) rmSync(directory, WHOLE);
  pointToLogs(directory);
  if (aftermath?.snapshot.length)
    terminal.info(`To open the databases: dbrig up --from ${shellWord(logsDirectory(directory))}`);
  if (rig && kept) pruneOldLogs();
}

async function run(words: string[], _options: unknown, command: Command): Promise<void> {
  const signal = interruption();
  const [config, { up }] = await Promise.all([configOf(command), import('../rig/up.ts')]);
  // A folder of its own, so that it disturbs neither another run nor what `up` started.
  const host = await hostFor(join(stateRoot(), `run-${randomBytes(6).toString('hex')}`), 'process', signal);
  let status = 1;
  try {
    const rig = await up(config, host);
    const running = runChild(words, environmentOf(rig));
    if (hasTickets(rig)) notePending(rig);
    // Its lines would cut into the command's.
    const collected = collectHere(rig, { reporter: { ...terminal, info: terminal.debug }, signal }).catch(() => {});
    status = await running.finally(() => collected);
    process.exitCode = status;
    if (!signal.aborted) await keepPrograms(rig, host.store, { reporter: terminal, signal });
  } finally {
    await finish(host.stateDirectory, config.settings, status !== 0, signal).catch((error) =>
      terminal.warn(describeError(error)),
    );
  }
}

export function addRun(program: Command): void {
  withStartFlags(program.command('run'))
    .description('start the databases, run a command with their variables, and remove them')
    .argument('<command...>', 'the command and its arguments, after --')
    .passThroughOptions()
    .action(run);
}
