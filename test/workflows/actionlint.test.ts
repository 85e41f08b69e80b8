import { spawnSync } from 'node:child_process';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { ROOT, suite } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';
import { manifest } from '../support/runner.ts';

const REUSABLE = '.github/workflows/test-with-databases.yml';
// The other linters would run only where they happen to be installed.
const OPTIONS = ['-no-color', '-shellcheck=', '-pyflakes='];
// action.yml cannot declare the outputs that start with a database's name.
const NAMED_OUTPUT = `property "\\w+-(${Object.keys(manifest.outputs).join('|')})" is not defined`;
const find = (...patterns) => globSync(patterns, { cwd: ROOT, dot: true, ignore: ['**/node_modules', '**/target'] });
const isWorkflowText = (text) => /^[\s-]*(uses|run|runs-on):/m.test(text);

/** A snippet may be a whole workflow, its jobs, one job, or a list of steps. */
function completed(text: string) {
  // As local paths, the inputs and outputs are checked against the real files.
  const part = parse(text.replace(/OWNER\/dbrig\/?(\S*)@\S+/g, './$1'));
  const job = Array.isArray(part) ? { steps: part } : part;
  const lone = job.steps ? { 'runs-on': 'ubuntu-latest', ...job } : job.uses && job;
  return stringify({ on: 'push', ...(lone ? { jobs: { lone } } : part.jobs ? part : { jobs: part }) });
}

function snippetsOf(path: string) {
  const text = ownFile(path);
  return [...text.matchAll(/^( *)```ya?ml\b.*\n([\s\S]*?)^\1```/gm)]
    .filter(([, , body]) => isWorkflowText(body))
    .map(({ 2: body, index }) => [`${path}:${text.slice(0, index).split('\n').length}`, body]);
}

function actionlint(cwd: string, file: string) {
  const { status, stdout, stderr } = spawnSync('actionlint', [...OPTIONS, '-ignore', NAMED_OUTPUT, file], {
    cwd,
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}

function lintUse(text: string) {
  const own = ['action.yml', 'dist/pre.js', 'dist/main.js', 'dist/post.js', REUSABLE].map((path) => [
    path,
    ownFile(path),
  ]);
  const file = '.github/workflows/snippet.yml';
  // actionlint takes the folder that holds .git for the repository.
  return actionlint(project({ ...Object.fromEntries(own), '.git/HEAD': '', [file]: completed(text) }), file);
}

suite('actionlint', ['actionlint'], () => {
  test.for(find('.github/workflows/*.yml'))('passes %s', (path) => {
    const files = ['action.yml', '.github/actionlint.yaml', ...find('.github/workflows/*', 'dist/{pre,main,post}.js')];
    const copy = project({ ...Object.fromEntries(files.map((file) => [file, ownFile(file)])), '.git/HEAD': '' });
    expect(actionlint(copy, path)).toEqual({ status: 0, output: '' });
  });

  const examples = find('examples/**/*.{yml,yaml}').map((path) => [path, ownFile(path)]);
  const snippets = find('*.md', 'docs/**/*.md', 'examples/**/*.md').flatMap(snippetsOf);
  test.for([...examples.filter(([, text]) => isWorkflowText(text)), ...snippets])('passes %s', ([, text]) => {
    expect(lintUse(text)).toEqual({ status: 0, output: '' });
  });

  test.for([
    '- uses: OWNER/dbrig@v1\n  with: { fixture: a }',
    `uses: OWNER/dbrig/${REUSABLE}@v1\nwith: { fixture: a }`,
  ])('finds the wrong input of %j', (text) => {
    expect(lintUse(text).output).toContain('input "fixture" is not defined');
  });
});
