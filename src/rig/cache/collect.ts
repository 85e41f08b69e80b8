import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CacheStore } from '../../base/cache.ts';
import { messageOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import { runtimeNamed } from '../../runtimes/index.ts';
import { exclusively } from '../record/lock.ts';
import { type Member, memberFile, type Rig } from '../record/record.ts';
import { writeEntry } from './entry.ts';
import { hasTickets, type Ticket, ticketsOf } from './tickets.ts';

// A shorter password of the user's, such as "postgres", is likely to be in any data by chance.
const DISTINCTIVE_LENGTH = 12;
const PATIENCE_MS = 600_000;

/** Holds whole entries until a store takes them. */
const sealedDirectory = (directory: string): string => join(directory, 'sealed');

async function seal(directory: string, member: Member, ticket: Ticket, task: Task): Promise<void> {
  const signal = AbortSignal.any([task.signal, AbortSignal.timeout(PATIENCE_MS)]);
  const draft = memberFile(directory, member, 'state');
  try {
    const archive = await (await runtimeNamed(member.runtime)).stashed(member.id, ticket.stash, signal);
    if (!archive) return;
    const state = (await import('./repack.ts')).repack(archive, ticket.stash.discard);
    const secret = member.password.length >= DISTINCTIVE_LENGTH ? member.password : undefined;
    await writeEntry(draft, ticket.key, { state, notes: ticket.notes }, secret, signal);
    mkdirSync(sealedDirectory(directory), { recursive: true, mode: 0o700 });
    renameSync(draft, join(sealedDirectory(directory), `${ticket.slot}_${ticket.name}`));
  } finally {
    rmSync(draft, { force: true });
  }
}

async function sealAll(directory: string, member: Member, task: Task): Promise<void> {
  try {
    for (const ticket of ticketsOf(directory, member)) await seal(directory, member, ticket, task);
  } catch (error) {
    task.signal.throwIfAborted();
    task.reporter.warn(`The state of ${member.spec.name} is not cached. ${messageOf(error)}`);
  }
  rmSync(memberFile(directory, member, 'tickets'), { force: true });
}

async function deliver(directory: string, store: CacheStore, task: Task): Promise<void> {
  const folder = sealedDirectory(directory);
  for (const file of existsSync(folder) ? readdirSync(folder) : []) {
    const [slot = '', name = ''] = file.split('_');
    await store.save(slot, name, join(folder, file), task);
  }
  rmSync(folder, { recursive: true, force: true });
}

/**
 * Makes entries of what a start stashed, which needs its servers to exist still. If another process is at it, this waits.
 * Without a store, the entries stay in the state directory for a later call that has one.
 */
export async function collect(rig: Rig, store: CacheStore | undefined, task: Task): Promise<void> {
  const { directory, members } = rig;
  if (!hasTickets(rig) && !existsSync(sealedDirectory(directory))) return;
  const work = async (): Promise<void> => {
    await Promise.all(members.map((member) => sealAll(directory, member, task)));
    if (store) await deliver(directory, store, task);
  };
  await exclusively(directory, task, work, 'collecting');
}
