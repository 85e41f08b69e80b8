import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { deliver as deliverFiles } from '../../src/action/artifact.ts';
import { servicesFor } from '../support/action-jobs.ts';
import { ROOT } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { readLog } from '../support/runner-log.ts';
import { quietTask } from '../support/servers.ts';

process.argv[1] = join(ROOT, 'dist', 'post.js');

afterEach(() => vi.unstubAllEnvs());

async function deliver(env, { timeout = 60_000, text = 'first\n::error::second\n' } = {}) {
  const unset = { ACT: undefined, GITHUB_SERVER_URL: undefined };
  for (const [name, value] of Object.entries<string>({ ...unset, ...env })) vi.stubEnv(name, value);
  const task = quietTask();
  const handover = { directory: project(), timeout, artifact: { name: 'logs' } };
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await deliverFiles([join(project({ 'a.log': text }), 'a.log')], [], handover, task);
    return { ...readLog(write.mock.calls.map(([written]) => written).join('')), warnings: task.warnings };
  } finally {
    write.mockRestore();
  }
}

test.for([
  ['github', 'reset', /./, 'ECONNRESET'],
  ['github', 'rubbish', /./, 'JSON'],
  ['github', 'silent', /^PUT/, 'within 2.0 s'],
  ['github', 403, /./, '403'],
  ['act', 500, /./, 'status 500'],
  ['act', 401, /^PUT/, 'status 401'],
  ['act', 'rubbish', /./, 'JSON'],
  ['act', 'reset', /Finalize/, 'closed|ECONNRESET'],
  ['act', 'silent', /./, 'no answer within 2.0 s'],
] as const)(
  "%s's service giving %s for %s is a warning, and the logs are printed",
  async ([flavour, fault, only, why]) => {
    const services = await servicesFor(flavour);
    services.fail(fault, { only });
    const result = await deliver(services.env, fault === 'silent' ? { timeout: 2000 } : {});
    expect(result).toMatchObject({
      groups: ['a.log'],
      errors: [],
      log: expect.stringContaining('first\n::error::second'),
    });
    expect(result.warnings).toEqual([expect.stringMatching(new RegExp(`^Could not upload the logs.*(${why})`, 's'))]);
    expect(services.artifacts()).toEqual([]);
  },
);

test('a name that the run has used is a warning, and the first artifact stays', async () => {
  const services = await servicesFor();
  expect(await deliver(services.env, { text: 'one' })).toMatchObject({ warnings: [], groups: [] });
  expect(await deliver(services.env, { text: 'two' })).toMatchObject({ warnings: [expect.stringContaining('409')] });
  expect(services.artifacts()).toMatchObject([{ name: 'logs', files: { 'a.log': 'one' } }]);
});

test('only the end of a long log is printed', async () => {
  const { log } = await deliver({ ACTIONS_RUNTIME_TOKEN: undefined }, { text: `start${'x'.repeat(2_000_000)}end` });
  expect(log).toMatch(/^::group::a\.log\nThe first 1\.0 MB are left out\.\nx+end\n::endgroup::\n$/);
});
