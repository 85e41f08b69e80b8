import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { logsDirectory } from '../../../src/rig/report/logs.ts';
import { fromPs, processesMarked } from '../../../src/runtimes/native/processes.ts';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { runner } from '../../support/runner.ts';
import { cachedStates, sharedCache } from '../../support/servers.ts';
import { foldersOf, memberIn, PROC, processesWith, tracesOf } from '../../support/traces.ts';

const OFTEN = { interval: 5 };
const SLEEP = { postgres: 'SELECT pg_sleep(600);', mariadb: 'SELECT sleep(600);' };

const flags = (engine: string) => ['--runtime', 'native', '--databases', IMAGES[engine]];
const processesOf = (state: string) => processesWith(`dbrig-native-${memberIn(state)?.id}`);
const serverOf = (state: string) => processesOf(state).find(({ command }) => !command.startsWith('/bin/sh'));

/** An `up` that cannot end by itself, once it has reached its first boot or its migration. */
async function stuck(engine: string, phase: 'boot' | 'migration') {
  const place = workspace({ 'db/1.sql': 'SELECT 1;', 'db/2.sql': SLEEP[engine] });
  const running = place.run('up', ...flags(engine), '--migrations', 'db');
  if (phase === 'boot') await expect.poll(() => serverOf(place.state), OFTEN).toBeDefined();
  else await expect.poll(() => running.seen.stderr).toContain('Applied 1.sql');
  return { ...place, running, traces: tracesOf(memberIn(place.state).id) };
}

for (const engine of Object.keys(SLEEP)) {
  suite(`faults of native ${engine}`, [`native:${engine}`, PROC], () => {
    test.each([
      ['SIGINT', 'boot'],
      ['SIGTERM', 'migration'],
    ])('%s during the %s leaves nothing', async (signal, phase) => {
      const { running, traces } = await stuck(engine, phase);
      expect(traces()).not.toEqual([]);
      running.child.kill(signal);
      expect((await running).stderr).toContain(`Interrupted by ${signal}`);
      expect(traces()).toEqual([]);
    });

    test('`down` clears up after an `up` that was killed during the boot', async () => {
      const { running, traces, ok } = await stuck(engine, 'boot');
      running.child.kill('SIGKILL');
      await running;
      expect(traces()).not.toEqual([]);
      await ok('down');
      expect(traces()).toEqual([]);
    });

    test('a server that is killed during a migration is named as the cause', async () => {
      const { running, traces, state } = await stuck(engine, 'migration');
      process.kill(serverOf(state).pid, 'SIGKILL');
      const { status, stderr } = await running;
      expect(stderr).toContain('The server was killed');
      expect(status).toBe(1);
      expect(readFileSync(join(logsDirectory(state), `${engine}.log`), 'utf8')).toMatch(
        /ready (to accept|for) connections/,
      );
      expect(traces()).toEqual([]);
    });
  });
}

suite('faults around a native server', ['native:postgres', PROC], () => {
  test('a signal during a capture leaves nothing, and no entry', async () => {
    // This tar never ends, which holds the run in its capture.
    const tools = project();
    writeFileSync(join(tools, 'tar'), '#!/bin/sh\nexec sleep 600\n');
    for (const path of [tools, join(tools, 'tar')]) chmodSync(path, 0o755);
    const config = { 'dbrig.yml': `databases: {interrupted: ${IMAGES.postgres}}` };
    const { run, state } = workspace(config, { PATH: `${tools}:${process.env.PATH}` });
    const running = run('up', '--runtime', 'native');
    await expect.poll(() => processesOf(state).some(({ command }) => command.includes(' tar -cf '))).toBe(true);
    const traces = tracesOf(memberIn(state).id);
    running.child.kill('SIGTERM');
    expect((await running).stderr).toContain('Interrupted by SIGTERM');
    expect(traces()).toEqual([]);
    expect(cachedStates('interrupted')).toEqual([]);
    expect(readdirSync(state).filter((name) => name.endsWith('.state'))).toEqual([]);
  });

  test('a damaged entry gives a warning and a cold start, whether tar notices or not', async () => {
    const { run, ok } = workspace({ 'dbrig.yml': `databases: {damaged: ${IMAGES.postgres}}` });
    await ok('run', '--runtime', 'native', 'true');
    for (const place of ['ustar', '# PostgreSQL configuration file']) {
      for (const file of cachedStates('damaged')) {
        const bytes = readFileSync(file);
        bytes[bytes.indexOf(place) + 3] ^= 1;
        writeFileSync(file, bytes);
      }
      const { stdout, stderr } = await run('run', '--runtime', 'native', 'dbrig', 'sql', 'SELECT 1 AS n');
      expect(stderr).toContain('cannot use its cached state');
      expect(stdout).toBe('n\n1\n');
    }
  });

  test('a server that has died is replaced by `up`, and a process that has its number is left alone', async () => {
    const { ok, state } = workspace();
    await ok('up', ...flags('postgres'));
    const { id } = memberIn(state);
    const traces = tracesOf(id);
    process.kill(serverOf(state).pid, 'SIGKILL');
    await expect.poll(() => processesOf(state)).toEqual([]);
    const bystander = spawn('sleep', ['600']);
    onTestFinished(() => void bystander.kill());
    const data = foldersOf(id)
      .map((folder) => join(folder, 'data', 'postmaster.pid'))
      .find(existsSync);
    writeFileSync(data, `${bystander.pid}\n`);

    await ok('up', ...flags('postgres'));
    expect(memberIn(state).id).not.toBe(id);
    expect(traces()).toEqual([]);
    bystander.kill('SIGUSR2');
    expect(await once(bystander, 'exit')).toEqual([null, 'SIGUSR2']);
  });

  test('a later run removes the server of a run that was killed', async () => {
    const { run, ok } = workspace();
    const killed = run('run', ...flags('postgres'), 'sh', '-c', 'dbrig sql "SHOW data_directory"; kill -9 $PPID');
    const [, id] = /dbrig-native-(\w+)/.exec((await killed).stdout);
    const traces = tracesOf(id);
    await ok('run', ...flags('postgres'), 'true');
    await expect.poll(traces).toEqual([]);
  });

  test('a server outlives its step, and the post step removes it', async () => {
    const { job, close } = runner();
    onTestFinished(close);
    const steps = job({ env: { DBRIG_CACHE_DIR: sharedCache() } });
    const { outputs, post } = await steps.use({ runtime: 'native', databases: IMAGES.postgres });
    const data = await steps.run('dbrig sql --no-header "SHOW data_directory"');
    const traces = tracesOf(/dbrig-native-(\w+)/.exec(data)[1]);
    expect(outputs).toMatchObject({ host: '127.0.0.1', 'container-id': '' });
    expect(traces()).not.toEqual([]);
    expect((await post()).status).toBe(0);
    expect(traces()).toEqual([]);
  });
});

suite('finding processes where there is no /proc', [PROC, '/bin/ps'], () => {
  test('ps gives the same as /proc', async () => {
    const mark = `mark-${process.pid}-of-a-test`;
    const child = spawn('/bin/sh', ['-c', 'read line', mark], { detached: true });
    onTestFinished(() => void child.kill());
    await expect.poll(() => processesMarked(mark)).toEqual([{ pid: child.pid, group: child.pid }]);
    expect(fromPs(mark)).toEqual(processesMarked(mark));
  });
});
