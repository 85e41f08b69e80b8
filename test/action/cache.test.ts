import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { actionsCache } from '../../src/action/cache.ts';
import { cacheAccess } from '../../src/action/cache-access.ts';
import { openToolkit } from '../../src/action/toolkit/run.ts';
import { actionsServices } from '../support/actions-services.ts';
import { project } from '../support/project.ts';
import { quietTask } from '../support/servers.ts';

process.argv[1] = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

const toolkits = [];

afterEach(() => vi.unstubAllEnvs());
afterAll(() => {
  for (const toolkit of toolkits) toolkit.close();
});

function point({ env }) {
  const unset = { ACTIONS_CACHE_SERVICE_V2: undefined, ACTIONS_CACHE_MODE: undefined, GITHUB_SERVER_URL: undefined };
  for (const [name, value] of Object.entries<string>({ ...unset, ...env })) vi.stubEnv(name, value);
}

async function serve(flavour: 'github' | 'act') {
  const services = await actionsServices(flavour);
  onTestFinished(services.close);
  point(services);
  return services;
}

/** Each job has its own folder, as on separate runners. */
function job(timeout = 60_000, directory = project()) {
  const toolkit = openToolkit();
  toolkits.push(toolkit);
  const store = actionsCache({ directory, timeout }, toolkit);
  const task = quietTask();
  const save = (slot: string, name: string, text: string) =>
    store.save(slot, name, join(project({ text }), 'text'), task);
  return { directory, store, task, save };
}

describe.each(['github', 'act'] as const)("%s's cache", (flavour) => {
  test('gives a later job the newest entry that matches, and nothing from a slot with a longer name', async () => {
    const services = await serve(flavour);
    const first = job();
    const text = randomBytes(100_000).toString('hex');
    await first.save('state', 'a.1', text);
    await first.save('state-2', 'b.1', 'other');
    expect(services.requests).toEqual([]);
    await job(60_000, first.directory).store.send(first.task);

    const { store, task, directory } = job();
    const [newest, entry, missing] = await Promise.all([
      store.newest('state', task),
      store.restore('state', 'a.', task),
      store.restore('state', 'b.', task),
    ]);
    expect([newest, entry.name, missing]).toEqual(['a.1', 'a.1', undefined]);
    expect(readFileSync(entry.file, 'utf8')).toBe(text);
    expect([...first.task.warnings, ...task.warnings]).toEqual([]);
    store.close();
    expect(readdirSync(directory)).toEqual([]);
  });

  test('takes one entry from two jobs that save one key at once', async () => {
    const services = await serve(flavour);
    const jobs = [job(), job()];
    for (const { save } of jobs) await save('state', 'a', 'text');
    await Promise.all(jobs.map(({ store, task }) => store.send(task)));
    expect(services.entries().map(({ key }) => key)).toEqual(['dbrig_state_a']);
    expect(jobs.flatMap(({ task }) => task.warnings)).toEqual([]);
  });
});

test.concurrent.for([
  ['github', 'silent', 'no answer within 2.0 s'],
  ['act', 500, 'responded with 500'],
  ['github', 503, 'Service Unavailable'],
  ['github', 'rubbish', 'JSON'],
  ['github', 'reset', 'ECONNRESET'],
  ['act', 'rubbish', 'Cache not found'],
  ['act', 429, '429'],
] as const)(
  "%s's cache costs one warning when it is %s",
  async ([flavour, fault, reason], { expect, onTestFinished }) => {
    const services = await actionsServices(flavour);
    onTestFinished(services.close);
    services.fail(fault);
    // The variables are read before the next await, so tests that run at once do not see each other's.
    point(services);
    const { store, task } = job(fault === 'silent' ? 2000 : 60_000);
    expect(await Promise.all([store.restore('a', '', task), store.newest('b', task)])).toEqual([undefined, undefined]);
    expect(await store.restore('c', '', task)).toBeUndefined();
    expect(services.requests.length).toBeLessThanOrEqual(4);
    expect(task.warnings).toEqual([expect.stringMatching(`^Could not read the Actions cache.*${reason}`)]);
    expect(store.writable).toBe(false);
  },
);

test("an entry comes back through Azure's client, as on github.com", async () => {
  const services = await serve('github');
  // The library picks that client by the end of the host's name. This makes it pick it for the loopback server.
  const anyHostIsAzure = `const { endsWith } = String.prototype;
    String.prototype.endsWith = function (end, at) { return end.startsWith?.('.blob.core.') || endsWith.call(this, end, at); };`;
  vi.stubEnv('NODE_OPTIONS', `--import=data:text/javascript,${encodeURIComponent(anyHostIsAzure)}`);
  const { store, task, save } = job();
  const text = randomBytes(5_000_000).toString('hex');
  await save('state', 'a', text);
  await store.send(task);
  const entry = await store.restore('state', '', task);
  expect(task.warnings).toEqual([]);
  expect(readFileSync(entry.file, 'utf8') === text).toBe(true);
  expect(services.requests).toContainEqual(expect.stringMatching(/^HEAD/));
});

test('a damaged archive is a warning and a miss, and the cache stays in use', async () => {
  const services = await serve('github');
  const { store, task, save } = job();
  await save('state', 'a', 'text');
  await store.send(task);
  services.entries()[0].content = Buffer.from('rubbish');
  expect(await store.restore('state', '', task)).toBeUndefined();
  expect(task.warnings).toEqual([expect.stringMatching(/tar.* failed/)]);
  expect(store.writable).toBe(true);
});

test('an upload that stalls ends after the timeout', async () => {
  const services = await serve('github');
  services.fail('silent', { only: /^PUT/ });
  const { store, task, save, directory } = job(2000);
  await save('state', 'a', 'text');
  await store.send(task);
  expect(task.warnings).toEqual([expect.stringContaining('within 2.0 s')]);
  expect(existsSync(join(directory, 'outbox', 'dbrig_state_a'))).toBe(false);
});

test('an interruption ends a request at once', async () => {
  const services = await serve('github');
  services.fail('silent');
  const { store, task } = job();
  const interruption = new AbortController();
  const lookup = store.newest('a', { ...task, signal: interruption.signal });
  await vi.waitUntil(() => services.requests.length > 0, { timeout: 120_000 });
  interruption.abort(new Error('Interrupted.'));
  await expect(lookup).rejects.toThrow('Interrupted.');
  expect(task.warnings).toEqual([]);
});

test.each([
  [{}, false, false],
  [{ ACTIONS_RESULTS_URL: 'url' }, false, false],
  [{ ACTIONS_RESULTS_URL: 'url', ACTIONS_CACHE_SERVICE_V2: 'true' }, true, true],
  [{ ACTIONS_CACHE_URL: 'url', ACTIONS_CACHE_MODE: 'write' }, true, true],
  [{ ACTIONS_CACHE_URL: 'url', ACTIONS_CACHE_MODE: 'Read' }, true, false],
  [{ ACTIONS_CACHE_URL: 'url', ACTIONS_CACHE_MODE: 'write-only' }, false, true],
  [{ ACTIONS_CACHE_URL: 'url', ACTIONS_CACHE_MODE: 'none' }, false, false],
])('%j', (env, readable, writable) => {
  expect(cacheAccess(env)).toEqual({ readable, writable });
});
