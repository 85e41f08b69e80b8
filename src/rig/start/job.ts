import type { Database } from '../../base/database.ts';
import type { Settings } from '../../base/settings.ts';
import type { Runtime, Server } from '../../runtimes/runtime.ts';
import type { Digests } from '../cache/key.ts';
import type { Host } from '../host.ts';
import type { Member } from '../record/record.ts';
import type { Phase } from './phases.ts';
import type { Plan } from './plan.ts';
import type { Turn } from './together.ts';

/** One database on its way up. */
export interface Job {
  plan: Plan;
  digests: Digests;
  member: Member;
  runtime: Runtime;
  settings: Settings;
  host: Host;
  turn: Turn;
}

/** A server that answers its user. */
export interface Running {
  server: Server;
  database: Database;
  /** Ends early if the server exits. */
  phase: Phase;
}
