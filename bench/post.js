// The post step: its time after a job that passed, against the last release's, and its memory after a 200 MB log.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, execute, imageOf, megabytes, newFolder, printTable, ROOT, ROUNDS, ratio, time } from './measure.js';

const RELEASE = '5e2882b';
const NOISE = `DO $$ BEGIN FOR i IN 1..1000000 LOOP RAISE LOG 'line % %', i, repeat('x', 60); END LOOP; END $$`;

/** Runs the main step, `test`, and the post step, and returns what the last took. */
async function job(root, status, inputs = {}, test = () => {}) {
  const folder = newFolder({ state: '', summary: '', variables: '', other: '' });
  const [state, peak] = [join(folder, 'state'), join(folder, 'peak')];
  const given = {
    databases: imageOf('postgres:15'),
    'cache-state': 'false',
    'cache-images': 'false',
    'job-status': status,
    ...inputs,
  };
  const env = {
    ...Object.fromEntries(Object.entries(given).map(([name, value]) => [`INPUT_${name.toUpperCase()}`, value])),
    ...{
      GITHUB_STATE: state,
      GITHUB_ENV: join(folder, 'variables'),
      GITHUB_STEP_SUMMARY: join(folder, 'summary'),
      RUNNER_TEMP: folder,
    },
    ...{ GITHUB_OUTPUT: join(folder, 'other'), GITHUB_PATH: join(folder, 'other') },
  };
  await execute(process.execPath, [join(root, 'dist/main.js')], { cwd: folder, env });
  const handover = readFileSync(state, 'utf8').split('\n')[1];
  await test({ DBRIG_STATE_DIR: join(JSON.parse(handover).directory, 'state') });
  const probe = `import{writeFileSync as w}from'node:fs';process.on('exit',()=>w(${JSON.stringify(peak)},''+process.resourceUsage().maxRSS))`;
  const words = ['--import', `data:text/javascript,${encodeURIComponent(probe)}`, join(root, 'dist/post.js')];
  const { milliseconds } = await execute(process.execPath, words, {
    cwd: folder,
    env: { ...env, STATE_handover: handover },
  });
  return { milliseconds, peakBytes: Number(readFileSync(peak, 'utf8')) * 1024 };
}

const released = newFolder();
await execute('sh', ['-c', `git archive ${RELEASE} dist | tar -x -C "$0"`, released], { cwd: ROOT });
const passing = (root) => async () => (await job(root, 'success')).milliseconds;
const { before, now } = await compare({ before: passing(released), now: passing(ROOT) }, ROUNDS * 3);
printTable(
  'The post step of a job that passed',
  [`At ${RELEASE}`, 'Now', 'Ratio'],
  [[time(before), time(now), ratio(now, before)]],
);

const rows = [];
for (const runtime of ['docker', 'native']) {
  const noise = (env) => execute(process.execPath, [join(ROOT, 'dist/cli.js'), 'sql', NOISE], { env });
  const { milliseconds, peakBytes } = await job(ROOT, 'failure', { runtime }, noise);
  rows.push([runtime, time(milliseconds), megabytes(peakBytes)]);
}
printTable('The post step of a failed job whose server logged over 200 MB', ['Runtime', 'Time', 'Peak memory'], rows);
