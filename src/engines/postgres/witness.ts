import type { Incident, Witness } from '../witness.ts';
import { withClient } from './connect.ts';

const ENTRY = /\b(ERROR|FATAL|PANIC|WARNING|LOG|NOTICE|DETAIL|HINT|CONTEXT|QUERY|STATEMENT): {2}(?:[0-9A-Z]{5}: )?/;
const KINDS: [Incident['kind'], RegExp][] = [
  ['deadlock', /^deadlock detected/],
  ['lock timeout', /due to lock timeout|^could not obtain lock/],
  ['no connections left', /too many (clients|connections)|remaining connection slots/],
];
/** A reset ends connections, and the server cancels its own work. */
const ROUTINE =
  /^terminating (connection|background worker|autovacuum).* due to administrator command|^canceling autovacuum/;
const LONGEST = 1000;

const SESSIONS = `
  SELECT pid AS id, query AS statement, extract(epoch FROM now() - xact_start) AS seconds,
    CASE WHEN wait_event_type = 'Lock' THEN 'waits for a lock of ' || array_to_string(pg_blocking_pids(pid), ', ')
      WHEN state = 'active' THEN 'runs' ELSE 'is ' || state END AS doing
  FROM pg_stat_activity
  WHERE (xact_start IS NOT NULL OR state LIKE 'idle in%') AND pid <> pg_backend_pid() AND client_port IS NOT NULL
  ORDER BY xact_start`;

export const witness: Witness = {
  reader(report) {
    let last: Incident | undefined;
    let inStatement = false;
    return (line) => {
      if (line.startsWith('\t')) {
        if (last?.statement !== undefined && inStatement && last.statement.length < LONGEST) last.statement += line;
        return;
      }
      const match = ENTRY.exec(line);
      const [label, text] = [match?.[1] ?? 'LOG', line.slice((match?.index ?? 0) + (match?.[0].length ?? 0))];
      inStatement = label === 'STATEMENT';
      if (last && inStatement) last.statement = text;
      if (/^(DETAIL|HINT|CONTEXT|QUERY|STATEMENT)$/.test(label)) return;
      last = undefined;
      if (!/^(ERROR|FATAL|PANIC)$/.test(label) || ROUTINE.test(text)) return;
      const kind = KINDS.find(([, words]) => words.test(text))?.[0] ?? 'error';
      last = { kind, message: text.replace(/ at character \d+$/, '') };
      report(last);
    };
  },

  async ask({ admin }, { signal }) {
    const { rows } = await withClient({ ...admin, database: 'postgres' }, signal, (client) => client.query(SESSIONS));
    return { incidents: [], sessions: rows.map((row) => ({ ...row, seconds: Number(row.seconds) })) };
  },
};
