import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import type { Database } from '../base/database.ts';
import { codeOf, Failure, UsageError } from '../base/errors.ts';
import { interruption } from '../base/interruption.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Task } from '../base/task.ts';
import type { Engine } from '../engines/engine.ts';
import { engineNamed } from '../engines/index.ts';
import { databaseOf } from '../rig/connect/connections.ts';
import { copiesOf } from '../rig/record/copies.ts';
import { stateDirectoryFor } from '../rig/record/directories.ts';
import { type Member, type Rig, readRig } from '../rig/record/record.ts';
import { terminal } from './terminal.ts';

type Capability = 'queries' | 'dataSets' | 'baseline' | 'copies' | 'contents';

export interface Target {
  rig: Rig;
  member: Member;
  database: Database;
  task: Task;
}

/** The flag of the commands that find running databases. */
export function withFolderFlag(command: Command): Command {
  return command.option('--working-directory <folder>', 'the folder that `up` ran in');
}

/** The flags of the commands that act on one running database. */
export function withTargetFlags(command: Command): Command {
  return withFolderFlag(command).option('--name <name>', 'the database to use (default: the first)');
}

/** The record of the nearest folder, from the working directory upwards, in which `up` ran. */
export function findRig(command: Command): Rig | undefined {
  for (let folder = resolve(command.opts().workingDirectory ?? ''); ; folder = dirname(folder)) {
    const rig = readRig(stateDirectoryFor(folder));
    if (rig || folder === dirname(folder)) return rig;
  }
}

export function notRunning(): Failure {
  return new Failure('No databases are running here.', { hint: 'Start them with `dbrig up` or `dbrig run`.' });
}

export function readyRig(command: Command): Rig {
  const rig = findRig(command);
  if (!rig?.ready) throw notRunning();
  return rig;
}

export function memberNamed({ members }: Rig, name: string | undefined): Member {
  const member = members.find(({ spec }) => name === undefined || spec.name === name);
  if (member) return member;
  const names = members.map(({ spec }) => spec.name);
  const hint = `The databases are ${names.join(', ')}.`;
  throw new UsageError(`No database is named "${name}".${didYouMean(name ?? '', names)}`, { hint });
}

/** The database that `--copy` picks in a member's server. */
export function copyNamed(rig: Rig, member: Member, name = member.spec.database): string {
  const known = [member.spec.database, ...copiesOf(rig, member)];
  if (known.includes(name)) return name;
  const hint = `The databases that can be reset are ${known.join(', ')}.`;
  throw new UsageError(`"${name}" is not a copy that dbrig made.${didYouMean(name, known)}`, { hint });
}

/** Runs a command on the database that `--name` picks, with the capability of its engine that the command needs. */
export async function onTarget<K extends Capability>(
  command: Command,
  capability: K,
  work: (tool: Awaited<ReturnType<NonNullable<Engine[K]>>>, target: Target) => Promise<void>,
): Promise<void> {
  const rig = readyRig(command);
  const member = memberNamed(rig, command.opts().name);
  const { name, engine } = member.spec;
  const tool = await engineNamed(engine)[capability]?.();
  if (!tool) throw new UsageError(`The ${engine} engine does not support \`dbrig ${command.name()}\`.`);
  const task = { reporter: terminal, signal: interruption() };
  try {
    await work(tool as Parameters<typeof work>[0], { rig, member, database: databaseOf(member), task });
  } catch (cause) {
    task.signal.throwIfAborted();
    if (codeOf(cause instanceof Failure ? cause.cause : cause) !== 'ECONNREFUSED') throw cause;
    const hint = '`dbrig logs` shows its log, and `dbrig up` starts it anew.';
    throw new Failure(`The server of ${name} no longer answers.`, { hint, cause });
  }
}
