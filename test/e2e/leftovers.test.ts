import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { workspace } from '../support/cli.ts';
import { docker, membersIn, remainsOf } from '../support/engine.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';
import { project } from '../support/project.ts';

const PLAIN = ['--databases', IMAGES.postgres];

/** A `dbrig run` whose command lasts until it is killed. */
async function liveRun(flags) {
  const { run, cwd, state } = workspace();
  const script = 'cp "$DBRIG_STATE_DIR/rig.json" .; echo $$; exec sleep 900 >&- 2>&-';
  const running = run('run', ...flags, '--', 'sh', '-c', script);
  await expect.poll(() => running.seen.stdout).toMatch(/\d+\n/);
  onTestFinished(async () => {
    process.kill(Number(running.seen.stdout));
    await running;
  });
  return { members: membersIn(cwd), state, kill: () => running.child.kill('SIGKILL') && running };
}

/** The action's main step below a process with the name of the runner's worker. No post step follows. */
async function liveJob() {
  const temp = project();
  const worker = join(temp, 'Runner.Worker');
  copyFileSync('/bin/sh', worker);
  const env = {
    PATH: process.env.PATH,
    DOCKER_HOST: process.env.DOCKER_HOST ?? '',
    RUNNER_TEMP: temp,
    INPUT_DATABASES: IMAGES.postgres,
    'INPUT_CACHE-STATE': 'false',
  };
  const step = [
    'env',
    ...Object.entries(env).map((pair) => pair.join('=')),
    process.execPath,
    join(ROOT, 'dist/main.js'),
  ];
  const child = spawn(worker, ['-c', '"$@" >/dev/null; echo $?; read never', 'worker', ...step], {
    env: { PATH: env.PATH },
  });
  onTestFinished(() => void child.kill());
  expect(String(await once(child.stdout, 'data'))).toBe('0\n');
  const own = readdirSync(temp).find((name) => name.startsWith('dbrig-'));
  return { members: membersIn(join(temp, own, 'state')), kill: () => child.kill('SIGKILL') && once(child, 'exit') };
}

suite('a later run', ['image:postgres'], () => {
  test("removes the servers of a dead job and a killed run, and nobody else's", async () => {
    const left = workspace();
    const [job, run, otherRun] = await Promise.all([
      liveJob(),
      liveRun(PLAIN),
      liveRun(PLAIN),
      left.ok('up', ...PLAIN),
    ]);
    // It has the labels of a server, as a container of an image that was committed from one does.
    const labels = JSON.parse(
      await docker('inspect', '-f', '{{json .Config.Labels}}', run.members[0].address.containerId),
    );
    const stranger = await docker(
      'create',
      ...Object.entries(labels).map((pair) => `--label=${pair.join('=')}`),
      IMAGES.postgres,
    );
    onTestFinished(() => docker('rm', '-v', stranger));
    const later = () => workspace().ok('run', ...PLAIN, '--', 'true');

    await later();
    expect(await remainsOf(job.members)).toHaveLength(2);
    await Promise.all([job.kill(), run.kill()]);
    await later();
    expect(await remainsOf([...job.members, ...run.members])).toEqual([stranger.slice(0, 12)]);
    await expect.poll(() => readdirSync(run.state)).toEqual([]);
    expect(await remainsOf([...otherRun.members, ...membersIn(left.state)])).toHaveLength(4);
  });
});

suite('a later native run', ['/usr/lib/postgresql/15/bin/postgres'], () => {
  test('removes the server of a killed run, and not that of a live one', async () => {
    const flags = ['--runtime', 'native', '--databases', 'postgres:15'];
    const [dead, live] = await Promise.all([liveRun(flags), liveRun(flags)]);
    await dead.kill();
    await workspace().ok('run', ...flags, '--', 'true');
    const hasFolder = ({ members }) =>
      ['/var/tmp', '/tmp'].some((root) => existsSync(`${root}/dbrig-native-${members[0].id}`));
    await expect.poll(() => [dead, live].map(hasFolder)).toEqual([false, true]);
  });
});
