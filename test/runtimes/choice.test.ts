import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chooseRuntime } from '../../src/runtimes/index.ts';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { quietTask } from '../support/servers.ts';

const withoutDocker = (files = {}) => workspace(files, { DOCKER_HOST: `unix://${join(project(), 'absent.sock')}` });

suite('`runtime: auto` with an engine', ['docker'], () => {
  test('takes Docker, and says why', async () => {
    const task = quietTask();
    expect((await chooseRuntime([], { runtime: 'auto' }, task)).name).toBe('docker');
    expect(task.lines).toEqual([expect.stringMatching(/^Using Docker\. An engine answers at \w+:\/\//)]);
  });
});

suite('with no engine', ['native:postgres'], () => {
  test('`auto` runs the server natively, and says why', async () => {
    const { status, stdout, stderr } = await withoutDocker().run('up', '--json', '--databases', IMAGES.postgres);
    expect(stderr).toMatch(/Using the native runtime\. No Docker engine answers at unix:.*absent\.sock/);
    expect(status).toBe(0);
    expect(JSON.parse(stdout).postgres).toMatchObject({ host: '127.0.0.1', containerId: '' });
  });

  test('`docker` fails', async () => {
    const { status, stderr } = await withoutDocker().run('up', '--runtime', 'docker', '--databases', IMAGES.postgres);
    expect(stderr).toContain('error: No Docker engine answers');
    expect(status).toBe(1);
  });

  test('`auto` starts nothing if one database needs a container, and gives both reasons', async () => {
    const config = `databases: {a: ${IMAGES.postgres}, b: {image: ${IMAGES.postgres}, env: {TZ: UTC}}}`;
    const { run, state } = withoutDocker({ 'dbrig.yml': config });
    const { status, stderr } = await run('up');
    expect(stderr).toMatch(/No Docker engine answers.*"b" cannot run without a container.*"env".*Install.* Docker/s);
    expect(status).toBe(1);
    expect(existsSync(join(state, 'rig.json'))).toBe(false);
  });
});
