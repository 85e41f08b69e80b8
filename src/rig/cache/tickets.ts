import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import type { Stash } from '../../runtimes/runtime.ts';
import { type Member, memberFile, type Rig } from '../record/record.ts';

/** A stash that is to become an entry. It is written down only once the stash is whole. */
export interface Ticket {
  stash: Stash;
  slot: string;
  key: string;
  name: string;
  notes: unknown;
}

export function writeTicket(directory: string, member: Member, ticket: Ticket): void {
  appendFileSync(memberFile(directory, member, 'tickets'), `${JSON.stringify(ticket)}\n`, { mode: 0o600 });
}

export function ticketsOf(directory: string, member: Member): Ticket[] {
  const file = memberFile(directory, member, 'tickets');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  return lines.slice(0, -1).map((line) => JSON.parse(line));
}

export function hasTickets({ directory, members }: Rig): boolean {
  return members.some((member) => existsSync(memberFile(directory, member, 'tickets')));
}
