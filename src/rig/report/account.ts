import { messageOf } from '../../base/errors.ts';
import type { Task } from '../../base/task.ts';
import type { TableCounts } from '../../engines/capabilities.ts';
import { engineNamed } from '../../engines/index.ts';
import { INCIDENT_KINDS, type Incident, type OpenSession } from '../../engines/witness.ts';
import { runtimeNamed } from '../../runtimes/index.ts';
import { databaseOf } from '../connect/connections.ts';
import type { Member, Rig } from '../record/record.ts';
import { adviceOnSpace, verdictOn } from './diagnosis.ts';
import { wholeLines } from './lines.ts';

/** What one server saw after it became ready. Its texts may hold passwords. */
export interface Account {
  name: string;
  /** That it died, or ran out of memory or storage. */
  verdict: string | undefined;
  /** Grouped, the gravest first. */
  incidents: Incident[];
  sessions: OpenSession[];
  /** Absent where the database was not compared with its seeded state. */
  changes?: TableCounts[] | undefined;
  /** What is missing from this account. */
  gaps: string[];
}

// Each group keeps the piece of the log that its texts were cut from in memory.
const MOST_GROUPS = 200;
const PATIENCE_MS = 10_000;

/** Messages that differ only in their values are one group. Names stay, so `"users"` and `"users2"` are two. */
const groupOf = ({ message }: Incident): string => message.slice(0, 300).replace(/: ".*|'[^']*'|\b\d+\b/gs, '?');

function grouper(): { add(incident: Incident): void; all(): Incident[] } {
  const groups = new Map<string, Incident>();
  return {
    add(incident): void {
      const own = groupOf(incident);
      const isSurplus = incident.kind === 'error' && groups.size >= MOST_GROUPS && !groups.has(own);
      const key = isSurplus ? '' : own;
      const first = groups.get(key);
      if (first) first.count = (first.count ?? 1) + (incident.count ?? 1);
      else groups.set(key, isSurplus ? { kind: 'error', message: 'Errors of further kinds' } : incident);
    },
    all: () =>
      [...groups.values()].sort(
        (a, b) => INCIDENT_KINDS.indexOf(a.kind) - INCIDENT_KINDS.indexOf(b.kind) || (b.count ?? 1) - (a.count ?? 1),
      ),
  };
}

/** Reads the log once. The result is absent if the server is gone. */
async function readLog(
  member: Member,
  read: ((line: string) => void) | undefined,
): Promise<{ verdict: string | undefined; running: boolean } | undefined> {
  const runtime = await runtimeNamed(member.runtime);
  const [condition, log] = await Promise.all([runtime.condition(member.id), runtime.log(member.id, member.logMark)]);
  if (!condition || !log) return undefined;
  let [verdict, advice]: (string | undefined)[] = [];
  for await (const piece of wholeLines(log)) {
    verdict ??= verdictOn(member, condition, piece);
    advice ??= adviceOnSpace(member, piece);
    if (read) for (const line of piece.replace(/\n$/, '').split('\n')) read(line);
  }
  return { verdict: [verdict, advice].filter(Boolean).join(' ') || undefined, running: condition.running };
}

async function accountOf(member: Member, task: Task, asks: boolean): Promise<Account | undefined> {
  const engine = engineNamed(member.spec.engine);
  const witness = asks ? await engine.witness?.() : undefined;
  const groups = grouper();
  const state = await readLog(member, witness?.reader?.(groups.add));
  if (!state) return undefined;
  const gaps: string[] = [];
  async function briefly<T>(what: string, work: (limited: Task) => Promise<T> | undefined): Promise<T | undefined> {
    const deadline = AbortSignal.timeout(PATIENCE_MS);
    try {
      return asks && state?.running
        ? await work({ ...task, signal: AbortSignal.any([task.signal, deadline]) })
        : undefined;
    } catch (error) {
      gaps.push(`Could not ${what}: ${deadline.aborted ? 'it took too long.' : messageOf(error)}`);
      return undefined;
    }
  }
  const testimony = await briefly('ask the server', (limited) => witness?.ask?.(databaseOf(member), limited));
  testimony?.incidents.forEach(groups.add);
  const changes = await briefly('compare the rows', async (limited) =>
    (await engine.contents?.())?.count(databaseOf(member), limited),
  );
  if (witness?.blindSpot) gaps.push(witness.blindSpot);
  return {
    name: member.spec.name,
    verdict: state.verdict,
    incidents: groups.all(),
    sessions: testimony?.sessions ?? [],
    changes,
    gaps,
  };
}

/** The accounts of the servers that are still there. Unless it `asks`, they have only their verdicts. */
export async function accountsOf({ ready, members }: Rig, task: Task, asks: boolean): Promise<Account[]> {
  const accounts = ready ? await Promise.all(members.map((member) => accountOf(member, task, asks))) : [];
  return accounts.filter((account) => account !== undefined);
}
