import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { actForSuite, FETCHED, WORKFLOW, WORKFLOW_FILE } from '../support/act.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';
import { manifest } from '../support/runner.ts';

const { on, jobs } = parse(ownFile(WORKFLOW_FILE));
const { steps } = jobs.test;

test("the reusable workflow passes on each of the action's inputs", () => {
  const passed = steps.find(({ name }) => name === 'Start the databases').with;
  const names = Object.keys(manifest.inputs).filter((name) => !name.startsWith('job-'));
  expect(Object.keys(passed).sort()).toEqual(names.sort());
  for (const name of names) expect(passed[name]).toMatch(new RegExp(`(inputs|secrets)\\.${name} `));
});

test('the reusable workflow keeps inputs out of script text, and pins actions to commits', () => {
  expect(steps.filter(({ run }) => run?.includes('${{'))).toEqual([]);
  expect(steps.filter(({ uses }) => uses && !/^\.\/|@[0-9a-f]{40}$/.test(uses))).toEqual([]);
});

test('docs/workflow.md names every input and secret of the reusable workflow', () => {
  const page = ownFile('docs/workflow.md');
  const names = Object.keys({ ...on.workflow_call.inputs, ...on.workflow_call.secrets });
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

suite('a caller of the reusable workflow', ['act', 'git', 'image:redis'], () => {
  const act = actForSuite();

  const call = (folder, inputs, secrets = {}) =>
    act.run(folder, { uses: WORKFLOW, with: inputs, secrets }, { platform: '-self-hosted' });

  test('gets its tools, variables and commands, with dbrig from a folder of its own', async () => {
    const folder = project({ 'the app/keys.template': 'SET greeting hello\n' });
    cpSync(act.dbrig, join(folder, 'vendor/dbrig'), { recursive: true });
    const inputs = {
      'action-path': 'vendor/dbrig',
      'working-directory': 'the app',
      'runs-on': '["ubuntu-latest"]',
      'node-version': '22',
      'java-version': '21',
      env: `# a comment\r\nPLAIN=a=b "$(echo run)" 'c'\r\n`,
      'setup-command': 'cp keys.template keys.redis',
      databases: IMAGES.redis,
      fixtures: 'keys.redis',
      'test-command': `dbrig sql 'get greeting'\nprintf '<%s>\\n' "$PLAIN" "$HIDDEN" "\${#HIDDEN}" "$(git status --short)"`,
    };
    const { status, log, warnings } = await call(folder, inputs, { 'secret-env': 'HIDDEN=open sesame' });
    expect({ status, warnings }, log).toEqual({ status: 0, warnings: [] });
    expect(log).toContain(`hello\n<a=b "$(echo run)" 'c'>\n<***>\n<11>\n<?? keys.redis>\n`);
    expect(log.match(/^setup-.*/gm)).toEqual(['setup-node with 22', 'setup-java with 21 temurin']);
  });

  test('fails when a command in the middle of a pipe does', async () => {
    const inputs = { ...FETCHED, databases: IMAGES.redis, 'test-command': 'false | cat\necho went-$((1 + 1))' };
    const { status, log, artifacts } = await call(project(), inputs);
    expect(status).toBe(1);
    expect(log).not.toContain('went-2');
    expect(artifacts[0]?.files['redis.log'], log).toContain('Ready to accept connections');
  });

  test.for([
    [{}, 'Set the inputs action-repository and action-ref, or action-path.'],
    [{ 'action-path': 'nowhere' }, 'There is no action.yml with a dist folder there.'],
    [{ ...FETCHED, env: 'A=1\nB: 2' }, 'Line 2 of env is not NAME=value.'],
  ])('is told what is wrong with %j', async ([inputs, message]) => {
    const { status, errors } = await call(project(), { ...inputs, 'test-command': 'true' });
    expect(status).toBe(1);
    expect(errors).toEqual([expect.stringContaining(message)]);
  });
});
