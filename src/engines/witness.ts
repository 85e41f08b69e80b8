import type { Database } from '../base/database.ts';
import type { Task } from '../base/task.ts';

/** In the order in which they are told. */
export const INCIDENT_KINDS = ['deadlock', 'lock timeout', 'no connections left', 'error'] as const;

export interface Incident {
  kind: (typeof INCIDENT_KINDS)[number];
  message: string;
  /** One unless given. */
  count?: number | undefined;
  statement?: string | undefined;
}

/** A connection that is in a transaction, or waits for a lock. */
export interface OpenSession {
  id: string;
  /** Such as "waits for a lock". */
  doing: string;
  seconds: number;
  statement?: string | undefined;
}

export interface Testimony {
  incidents: Incident[];
  sessions: OpenSession[];
}

/** What a server can tell of the time since it became ready. */
export interface Witness {
  /** Makes a reader for the lines of one log. It may complete an incident after it has reported it. */
  reader?(report: (incident: Incident) => void): (line: string) => void;
  ask?(database: Database, task: Task): Promise<Testimony>;
  /** What it cannot tell. */
  blindSpot?: string;
}
