import { codeOf } from '../../base/errors.ts';
import type { Incident, OpenSession, Testimony, Witness } from '../witness.ts';
import { type Client, withClient } from './connect.ts';
import { select } from './reset/session.ts';

const COUNTERS = "SELECT name AS name, count AS count FROM information_schema.innodb_metrics WHERE name LIKE 'lock%'";
const STATUS = "SHOW GLOBAL STATUS WHERE Variable_name IN ('Innodb_deadlocks', 'Connection_errors_max_connections')";
const SESSIONS = `
  SELECT p.id AS id, p.info AS statement, COALESCE(TIMESTAMPDIFF(SECOND, trx_started, NOW()), p.time) AS seconds,
    CASE WHEN trx_state = 'LOCK WAIT' OR p.state LIKE 'Waiting for%lock' THEN 'waits for a lock'
      WHEN p.info IS NULL THEN 'is idle in transaction' ELSE 'runs' END AS doing
  FROM information_schema.processlist p LEFT JOIN information_schema.innodb_trx ON trx_mysql_thread_id = p.id
  WHERE p.id <> CONNECTION_ID() AND (trx_state IS NOT NULL OR p.state LIKE 'Waiting for%lock') ORDER BY seconds DESC`;
const EXHAUSTED: Incident = { kind: 'no connections left', message: 'Too many connections' };

/** A section of InnoDB's report, and the first statement in it. */
function latest(report: string, title: string): { text: string; statement: string | undefined } {
  const text = report.split(`\nLATEST ${title}\n`)[1]?.split(/\n-+\n[A-Z ]+\n-+\n/)[0] ?? '';
  return { text, statement: /thread id \d+.*\n([\s\S]*?)\n(?:\n|\*\*\*|Foreign key)/.exec(text)?.[1] };
}

async function testify(client: Client): Promise<Testimony> {
  const counters = await select<{ name: string; count: string }>(client, COUNTERS);
  const status = await select<{ Variable_name: string; Value: string }>(client, STATUS);
  const counts = new Map([
    ...counters.map(({ name, count }) => [name, Number(count)] as const),
    ...status.map(({ Variable_name, Value }) => [Variable_name, Number(Value)] as const),
  ]);
  const report = (await select<{ Status: string }>(client, 'SHOW ENGINE INNODB STATUS'))[0]?.Status ?? '';
  const [deadlock, foreignKey] = [latest(report, 'DETECTED DEADLOCK'), latest(report, 'FOREIGN KEY ERROR')];
  const deadlocks = counts.get('Innodb_deadlocks') || counts.get('lock_deadlocks') || (deadlock.text ? 1 : 0);
  const violation = /Foreign key constraint fails for table \S+?(?=:\n)/.exec(foreignKey.text)?.[0];
  const incidents: Incident[] = [
    {
      kind: 'deadlock',
      message: 'Deadlock found when trying to get lock',
      count: deadlocks,
      statement: deadlock.statement,
    },
    { kind: 'lock timeout', message: 'Lock wait timeout exceeded', count: counts.get('lock_timeouts') ?? 0 },
    { ...EXHAUSTED, count: counts.get('Connection_errors_max_connections') ?? 0 },
    {
      kind: 'error',
      message: `${violation} (the latest such error)`,
      count: violation ? 1 : 0,
      statement: foreignKey.statement,
    },
  ];
  const sessions = await select<OpenSession>(client, SESSIONS);
  return {
    incidents: incidents.filter(({ count }) => count),
    sessions: sessions.map((row) => ({ ...row, id: String(row.id), seconds: Number(row.seconds) })),
  };
}

export const witness: Witness = {
  reader: (report) => (line) => {
    const [, failure, denial] = /\[ERROR\] (?:\[[\w-]+\] )*(.*)|\] (Access denied for user .*)/.exec(line) ?? [];
    const message = failure ?? denial;
    if (message) report({ kind: 'error', message });
  },

  ask: ({ admin }, { signal }) =>
    withClient({ ...admin, database: '' }, signal, testify).catch((error) => {
      if (codeOf(error) !== 'ER_CON_COUNT_ERROR') throw error;
      return { incidents: [EXHAUSTED], sessions: [] };
    }),

  blindSpot: 'This server does not log failed statements, so errors such as a duplicate key are missing here.',
};
