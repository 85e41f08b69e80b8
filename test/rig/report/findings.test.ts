import fc from 'fast-check';
import { expect, test } from 'vitest';
import { witness } from '../../../src/engines/postgres/witness.ts';
import { findingsOf } from '../../../src/rig/report/findings.ts';
import { wholeLines } from '../../../src/rig/report/lines.ts';

test('a log comes in whole lines, wherever its chunks end', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\n', ' ') });
  await fc.assert(
    fc.asyncProperty(text, fc.integer({ min: 1, max: 5 }), async (log, size) => {
      async function* chunks() {
        for (let at = 0, bytes = Buffer.from(log); at < bytes.length; at += size) yield bytes.subarray(at, at + size);
      }
      const pieces = [];
      for await (const piece of wholeLines(chunks())) pieces.push(piece);
      expect(pieces.join('')).toBe(log);
      expect(pieces.slice(0, -1).every((piece) => piece.endsWith('\n'))).toBe(true);
    }),
    { seed: 20 },
  );
});

test("PostgreSQL's entries keep their own statements, whatever the prefix", () => {
  const incidents = [];
  const log = [
    '2026-01-01 00:00:00.000 UTC [7] ERROR:  deadlock detected',
    '2026-01-01 00:00:00.000 UTC [7] DETAIL:  Process 7 waits',
    '\tProcess 8: ERROR:  no entry',
    '2026-01-01 00:00:00.000 UTC [7] STATEMENT:  update a',
    '\tset b = 1',
    'FATAL:  53300: sorry, too many clients already',
    'LOG:  duration: 1 ms',
    'STATEMENT:  of the log entry',
    'FATAL:  terminating connection due to administrator command',
  ];
  log.forEach(witness.reader((incident) => incidents.push(incident)));
  expect(incidents).toEqual([
    { kind: 'deadlock', message: 'deadlock detected', statement: 'update a\tset b = 1' },
    { kind: 'no connections left', message: 'sorry, too many clients already' },
  ]);
});

test('a dead server comes first, and a hundred kinds of errors fit on one screen', () => {
  const incidents = Array.from({ length: 100 }, (_, at) => ({ kind: 'error', message: `${at}\n\x1b`.repeat(500) }));
  const sessions = Array.from({ length: 100 }, (_, id) => ({ id, doing: 'runs', seconds: 1 }));
  const accounts = [
    { name: 'a', incidents, sessions, gaps: [] },
    { name: 'b', verdict: 'The server exited.', incidents: [], sessions: [], gaps: [] },
  ];
  const findings = findingsOf(accounts, { members: [] });
  expect(findings[0]).toMatchObject({ database: 'b', grave: true });
  expect(findings).toHaveLength(13);
  expect(findings.every(({ text }) => /^[ -~×]{1,163}$/.test(text))).toBe(true);
  expect(findings.filter(({ kind }) => kind === 'more').map(({ text }) => text)).toEqual([
    'and 93 more groups',
    'and 97 more sessions',
  ]);
});
