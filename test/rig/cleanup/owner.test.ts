import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { hasEnded, ownerOf, parseOwner } from '../../../src/rig/cleanup/owner.ts';
import { project } from '../../support/project.ts';

const [recorded, unrecorded] = [project({ 'rig.json': '{}' }), project()];
const ended = { pid: spawnSync(process.execPath, ['-v']).pid };
const LONG_AGO = Date.now() - 6 * 86_400_000;

test.each([
  ['a live process', 'process', {}, {}, false],
  ['a live process whose record was deleted', 'process', { stateDirectory: unrecorded }, {}, false],
  ['a live process whose server crashed', 'process', {}, { running: false }, false],
  ['a process that has run for days', 'process', { since: LONG_AGO }, {}, false],
  ['a process that ended', 'process', { process: ended }, {}, true],
  ['a process of another host', 'process', { process: ended, host: 'other', boot: 'other' }, { running: false }, false],
  ['a process of another container', 'process', { process: ended, namespaces: 'other' }, {}, false],
  ['a job before a reboot', 'job', { boot: 'other' }, { running: false }, true],
  ['a job on a namesake of this host', 'job', { boot: 'other' }, {}, false],
  ['a job whose container stopped', 'job', { namespaces: 'other' }, { stranded: true }, true],
  ['a job that is older than any can be', 'job', { host: 'other', since: LONG_AGO }, {}, true],
  ['a job with only a record', 'job', { process: undefined }, {}, false],
  ['a job whose record is gone', 'job', { process: undefined, stateDirectory: unrecorded }, {}, true],
  ['`up`, however old', 'open', { since: LONG_AGO }, { running: false, stranded: true }, false],
  ['`up` whose record is gone', 'open', { stateDirectory: unrecorded }, {}, true],
  ['`up` whose record is elsewhere', 'open', { stateDirectory: unrecorded, namespaces: 'other' }, {}, false],
])('%s', (_, lifetime, changes, server, expected) => {
  const owner = { ...ownerOf({ lifetime, stateDirectory: recorded }), ...changes };
  expect(hasEnded(owner, { running: true, stranded: false, ...server })).toBe(expected);
});

test.runIf(process.platform === 'linux')('a process number that passed to another process has ended', () => {
  const owner = ownerOf({ lifetime: 'process', stateDirectory: recorded });
  expect(hasEnded({ ...owner, process: { pid: process.pid, started: '1' } }, { running: true })).toBe(true);
});

test.each(['', 'null', '{"format":2}', 'text'])('%j is no owner that this release may judge', (text) => {
  expect(parseOwner(text)).toBeUndefined();
});
