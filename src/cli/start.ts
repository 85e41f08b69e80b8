import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { Config } from '../base/settings.ts';
import type { Host, Lifetime } from '../rig/host.ts';
import { cacheDirectory } from '../rig/record/directories.ts';
import { logsDirectory } from '../rig/report/logs.ts';
import { joinPending, storeFor } from './collect.ts';
import { terminal } from './terminal.ts';

/** Flags that may be repeated. */
const LISTS = {
  'databases <images>': 'images separated by commas, or a YAML mapping',
  'compose <file>': 'a Compose file whose services are started; later ones override',
  'services <names>': 'the services of the Compose files to start (default: all)',
  'migrations <paths>': 'migrations of the first database',
  'fixtures <paths>': 'SQL files and data sets for the first database',
  'env-presets <names>': 'more sets of variables, such as spring or libpq',
};

const SINGLES = {
  'config <file>': 'the configuration file (default: dbrig.yml)',
  'migrate-command <command>': 'a shell command that migrates the first database',
  'database <name>': 'the name of the first database on its server (default: test)',
  'username <name>': 'the user of the first database (default: test)',
  'password <text>': 'the password of the first database (default: random)',
  'port <number>': 'the port of the first database (default: a free one)',
  'reset [boolean]': 'install dbrig_reset() in the first database',
  'copies <number>': 'make identical copies of the first database',
  'runtime <name>': 'auto, docker or native (default: auto)',
  'cache-images [mode]': 'true, false or fallback (default: false, as the engine keeps its images)',
  'cache-state [mode]': 'true, false or read-only (default: true)',
  'cache-max-age <time>': 'the age at which cached data is no longer used (default: 1d)',
  'logs <when>': 'when `run` keeps the logs: on-failure, always or never (default: on-failure)',
  'snapshot <when>': 'when `run` keeps the databases beside the logs: on-failure, always or never (default: never)',
  'snapshot-limit <size>': 'the most that a snapshot may take (default: 100m)',
  'timeout <time>': 'how long one phase of one database may take (default: 120 seconds)',
  'working-directory <folder>': 'where relative paths start',
};

/** Adds the flags of the commands that start databases. They have the names of the action's inputs. */
export function withStartFlags(command: Command): Command {
  const append = (value: string, earlier?: string): string => (earlier ? `${earlier}\n${value}` : value);
  for (const [flag, about] of Object.entries(LISTS)) command.option(`--${flag}`, about, append);
  for (const [flag, about] of Object.entries(SINGLES)) command.option(`--${flag}`, about);
  return command;
}

/** The flags that were given, by the names of the inputs. */
export function flagsOf(command: Command): Record<string, string> {
  const given = command.options.flatMap((option) => {
    const value = command.getOptionValue(option.attributeName());
    return value === undefined ? [] : [[option.name(), String(value)]];
  });
  return { 'cache-images': 'false', ...Object.fromEntries(given) };
}

export async function configOf(command: Command): Promise<Config> {
  return (await import('../config/load.ts')).loadConfig(flagsOf(command), process.cwd());
}

export async function hostFor(stateDirectory: string, lifetime: Lifetime, signal: AbortSignal): Promise<Host> {
  const store = await storeFor();
  await joinPending({ reporter: terminal, signal });
  return { stateDirectory, lifetime, cacheDirectory: cacheDirectory(), store, journal: terminal, signal };
}

export function pointToLogs(stateDirectory: string): void {
  const directory = logsDirectory(stateDirectory);
  if (existsSync(directory)) terminal.info(`The logs are in ${directory}`);
}
