import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { groupedJournal } from '../../src/action/journal.ts';
import { print, reportFailure } from '../../src/action/log.ts';
import { Failure } from '../../src/base/errors.ts';
import { readLog } from '../support/runner-log.ts';

function written(work: () => void) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    work();
    return readLog(write.mock.calls.map(([text]) => text).join(''));
  } finally {
    write.mockRestore();
  }
}

test('one group is written as it happens, and the others follow whole', () => {
  const journal = groupedJournal();
  let a;
  const first = written(() => {
    a = journal.open('a', 'start');
    const [b, c] = [journal.open('b', 'start'), journal.open('c', 'start')];
    b.info('b1');
    a.info('a1');
    c.warn('c1');
    c.close();
    journal.info('between');
  });
  expect(first.log).toBe('::group::a: start\na1\n');
  expect(written(a.close).log.replace(/Took [\d.]+ m?s/g, 'Took')).toBe(
    'Took.\n::endgroup::\nbetween\n::group::c: start\n::warning::c1\nTook.\n::endgroup::\n::group::b: start\nb1\n',
  );
  expect(written(journal.end).log).toBe('::endgroup::\n');
});

test('whatever the order of events, groups never nest and each line is written once, in its own group', () => {
  const events = fc.array(fc.tuple(fc.nat(3), fc.boolean()), { maxLength: 30 });
  const property = fc.property(events, (steps) => {
    const { log } = written(() => {
      const journal = groupedJournal();
      const open = new Map();
      for (const [database, close] of steps) {
        if (!open.has(database)) open.set(database, journal.open(`${database}`, 'phase'));
        open.get(database).info(`line ${database}`);
        if (close) open.get(database).close();
        if (close) open.delete(database);
      }
      journal.end();
    });
    expect(log).toMatch(/^(::group::(\d): phase\n(line \2\n)+(Took .*\n)?::endgroup::\n)*$/);
    expect(log.match(/line/g) ?? []).toHaveLength(steps.length);
  });
  fc.assert(property, { seed: 1 });
});

test('no text is obeyed', () => {
  const pieces = ['::', 'error', 'add-mask', 'stop-commands', '##[', ']', '\n', '\r', ' ', '\t', '\x85', '\u00a0', 'x'];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), (parts) => {
    const text = parts.join('');
    const { commands, masks, log } = written(() => {
      print(text);
      groupedJournal().warn(`${text}.`);
    });
    expect(commands).toEqual([{ name: 'warning', properties: {}, message: `${text}.` }]);
    expect(masks).toEqual([]);
    expect(log).toContain(text.replace(/\r\n?/g, '\n'));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  [
    { file: '/repo/db/a,b: c.sql', line: 3, column: 7 },
    { file: 'db/a,b: c.sql', line: '3', col: '7' },
  ],
  [{ file: '/repository/a.sql', line: 3 }, {}],
  [{ file: 'databases', line: 3 }, {}],
])('a failure at %j is annotated with %j', (place, properties) => {
  vi.stubEnv('GITHUB_WORKSPACE', '/repo');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { errors } = written(() => reportFailure(new Failure('Wrong.', { place, hint: 'Try again.' })));
  expect(errors).toEqual([
    { name: 'error', properties, message: expect.stringMatching(/:3(:7)?: Wrong.\nTry again.$/) },
  ]);
});
