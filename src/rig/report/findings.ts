import { count, formatDuration } from '../../base/format.ts';
import type { TableCounts } from '../../engines/capabilities.ts';
import type { Incident } from '../../engines/witness.ts';
import type { Rig } from '../record/record.ts';
import type { Account } from './account.ts';
import { redact } from './redact.ts';

interface Line {
  /** A word or two, such as "deadlock". */
  kind: string;
  text: string;
  statement?: string | undefined;
  /** The server died, or ran out of memory or storage. */
  grave?: boolean;
}

/** One line of the report on a failed job, as plain text without passwords. */
export interface Finding extends Line {
  database: string;
}

const [MOST_LINES, LONGEST, MOST_TABLES] = [12, 160, 6];

function describeCounts({ table, state, added, changed, removed }: TableCounts): string {
  const counts = Object.entries({ added, changed, removed }).flatMap(([word, rows]) =>
    rows ? [`${rows} ${word}`] : [],
  );
  return `${table} (${[...(state ? [state] : []), ...counts].join(', ')})`;
}

function firstOf<T>(items: T[], most: number, noun: string, line: (item: T) => Line): Line[] {
  const shown = items.length > most ? items.slice(0, most - 1) : items;
  const rest = items.length - shown.length;
  return [...shown.map(line), ...(rest > 0 ? [{ kind: 'more', text: `and ${count(rest, `more ${noun}`)}` }] : [])];
}

function linesOf({ verdict, incidents, sessions, changes, gaps }: Account, room: number): Line[] {
  const open = firstOf(sessions, Math.max(2, Math.floor(room / 3)), 'session', ({ id, doing, seconds, statement }) => ({
    kind: 'open session',
    text: `${id} ${doing}, after ${formatDuration(seconds * 1000)}`,
    statement,
  }));
  const errors = firstOf(
    incidents,
    Math.max(4, room - open.length),
    'group',
    ({ kind, message, count: times = 1, statement }) => ({
      kind,
      text: `${times} × ${message}`,
      statement,
    }),
  );
  const tables = changes?.slice(0, MOST_TABLES).map(describeCounts).join(', ');
  const further =
    changes && changes.length > MOST_TABLES ? `, and ${count(changes.length - MOST_TABLES, 'more table')}` : '';
  return [
    ...(verdict ? [{ kind: 'server', text: verdict, grave: true }] : []),
    ...errors,
    ...open,
    ...(changes ? [{ kind: 'rows', text: tables ? tables + further : 'As seeded.' }] : []),
    ...gaps.map((text) => ({ kind: 'note', text })),
  ];
}

/** The account without the server's messages and the statements, which may hold the data's values. */
export function withoutTexts({ incidents, sessions, ...rest }: Account): Account {
  const counts = new Map<Incident['kind'], number>();
  for (const { kind, count: times = 1 } of incidents) counts.set(kind, (counts.get(kind) ?? 0) + times);
  return {
    ...rest,
    incidents: Array.from(counts, ([kind, times]) => ({ kind, count: times, message: '(not shown: "logs" is never)' })),
    sessions: sessions.map((session) => ({ ...session, statement: undefined })),
  };
}

/** As many lines as fit on one screen. */
export function findingsOf(accounts: Account[], { members }: Pick<Rig, 'members'>): Finding[] {
  function clean(text: string, longest: number): string {
    const line = redact(text, members)
      .replace(/\b(PASSWORD|IDENTIFIED(?: WITH \S+)? BY)(\s*=?\s*)E?'(?:[^']|'')*'?/gi, "$1$2'***'")
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim();
    return line.length > longest ? `${line.slice(0, longest)}...` : line;
  }
  const room = Math.floor(MOST_LINES / Math.max(accounts.filter(({ incidents }) => incidents.length > 0).length, 1));
  return accounts
    .flatMap((account) => linesOf(account, room).map((line) => ({ ...line, database: account.name })))
    .map(({ text, statement, ...rest }) => ({
      ...rest,
      text: clean(text, rest.kind === 'rows' ? 3 * LONGEST : LONGEST),
      statement: statement ? clean(statement, LONGEST) : undefined,
    }))
    .sort((a, b) => Number(!a.grave) - Number(!b.grave));
}

export function formatFindings(findings: Finding[]): string {
  const lines = findings.flatMap(({ database, kind, text, statement }) => [
    `  ${database}: ${kind}: ${text}`,
    ...(statement ? [`      ${statement}`] : []),
  ]);
  return ['What the servers saw after they became ready:', ...lines].join('\n');
}
