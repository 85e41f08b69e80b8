import { spawnSync } from 'node:child_process';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { ROOT, suite } from '../support/needs.ts';

suite('shellcheck', ['shellcheck'], () => {
  test('passes the programs that run in containers, and the scripts', () => {
    const files = globSync(['src/**/*.sh', 'scripts/**/*.sh', '.ci/run'], { cwd: ROOT, dot: true });
    expect(files).toContain('src/runtimes/docker/supervisor.sh');
    const { status, stdout } = spawnSync('shellcheck', ['--external-sources', '--format=gcc', ...files], {
      cwd: ROOT,
      encoding: 'utf8',
    });
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
  });
});
