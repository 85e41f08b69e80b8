import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { git, repository } from '../support/git.ts';
import { suite } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';

const { jobs } = parse(ownFile('.github/workflows/release.yml'));

function runStep(job, title: string, cwd: string, tag: string) {
  const { run } = job.steps.find(({ name }) => name?.startsWith(title));
  const env = { ...process.env, GITHUB_REF_NAME: tag };
  execFileSync('bash', ['-eo', 'pipefail', '-c', run], { cwd, env, stdio: 'pipe' });
}

suite('the release workflow', ['git', 'bash'], () => {
  test('moves the major tag to the newest release of that major only', () => {
    const [origin, clone] = [project(), repository(project())];
    git(origin, 'init', '--bare');
    git(clone, 'remote', 'add', 'origin', origin);
    const release = (tag) => {
      git(clone, 'commit', '--allow-empty', '--message', tag);
      git(clone, 'tag', '--annotate', '--message', tag, tag);
      runStep(jobs.publish, 'Move the major tag', clone, tag);
      return git(origin, 'log', '-1', '--format=%s', 'v1');
    };
    const tags = ['v1.0.0', 'v1.9.0', 'v1.10.0', 'v1.9.1', 'v2.0.0'];
    expect(tags.map(release)).toEqual(['v1.0.0', 'v1.9.0', 'v1.10.0', 'v1.10.0', 'v1.10.0']);
    expect(git(origin, 'tag').split('\n')).toEqual(['v1', 'v2']);
  });

  test("refuses a tag that is not the package's version", () => {
    const folder = project({ 'package.json': '{"version": "1.2.3"}' });
    runStep(jobs.check, 'Check that the tag', folder, 'v1.2.3');
    expect(() => runStep(jobs.check, 'Check that the tag', folder, 'v1.2.4')).toThrow();
  });
});
