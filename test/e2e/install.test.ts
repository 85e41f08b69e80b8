import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { ROOT, suite } from '../support/needs.ts';
import { NPMS } from '../support/npm.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';
import { sharedCache } from '../support/servers.ts';
import { foldersOf } from '../support/traces.ts';

const LEFT_OUT = /^(\.git|node_modules)$/;

async function run(cwd: string, program: string, ...args: string[]) {
  // `npm test` points these at the checkout, and a hook of git may have.
  const ambient = Object.entries(process.env).filter(([name]) => !/^(GIT_|npm_config_local_prefix)/.test(name));
  const env = { ...Object.fromEntries(ambient), DBRIG_CACHE_DIR: sharedCache(), DBRIG_STATE_DIR: project() };
  return promisify(execFile)(program, args, { cwd, env });
}

/** The README's own flags. */
const INSTALL = /^npm (install .*) github:OWNER\/dbrig$/m.exec(ownFile('README.md'))[1].split(' ');

suite('a copy of the repository', ['git', 'native:postgres'], () => {
  let repository: string;
  beforeAll(async () => {
    repository = project();
    for (const name of readdirSync(ROOT).filter((each) => !LEFT_OUT.test(each))) {
      const filter = (path) => !/\/(node_modules|target)$/.test(path);
      cpSync(join(ROOT, name), join(repository, name), { recursive: true, filter });
    }
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], [...identity, 'commit', '--no-verify', '-m', 'Copy']]) {
      await run(repository, 'git', ...args);
    }
  });

  test('`npm run demo` works straight after a clone, and leaves the clone as it was', async () => {
    // Its folder is closed to other users, as root's home is.
    const clone = join(project(), 'my clone');
    await run(repository, 'git', 'clone', '.', clone);
    const { stdout, stderr } = await run(clone, 'npm', 'run', 'demo');
    expect(stdout).toMatch(/Example Café.*198\.00.*The totals are right/s);
    expect(stderr).toContain('Removed shop.');
    expect((await run(clone, 'git', 'status', '--porcelain', '--ignored')).stdout).toBe('');
  });

  async function packed() {
    const folder = project();
    await run(repository, 'npm', 'pack', '--pack-destination', folder);
    return join(folder, readdirSync(folder)[0]);
  }

  const gitUrl = () => `git+${pathToFileURL(repository)}`;

  async function installAndRun(source: string) {
    const app = project({ 'package.json': '{ "private": true, "type": "module" }' });
    cpSync(join(ROOT, 'examples/postgres'), app, { recursive: true });
    await run(app, 'npm', ...INSTALL, '--offline', '--no-audit', '--no-fund', source);
    const script = 'node test/check.js && dbrig sql "SHOW data_directory"';
    const { stdout } = await run(app, 'npx', '--no', 'dbrig', 'run', '--runtime', 'native', '--', 'sh', '-c', script);
    expect(stdout).toContain('The totals are right');
    expect(foldersOf(/dbrig-native-(\w+)/.exec(stdout)[1])).toEqual([]);

    const installed = (...path) => join(app, 'node_modules', ...path);
    expect(readdirSync(installed()).filter((name) => !name.startsWith('.'))).toEqual(['dbrig']);
    expect(readdirSync(installed('dbrig'))).toEqual([
      'LICENSE',
      'README.md',
      'dbrig.schema.json',
      'dist',
      'package.json',
    ]);
    expect(readdirSync(installed('dbrig/dist'))).toEqual(['chunks', 'cli.js', 'licenses.txt', 'package.json']);
    expect(readFileSync(installed('dbrig/dist/licenses.txt'), 'utf8')).toMatch(/^pg\b.*Permission is hereby granted/ms);
  }

  test.each([
    ['`npm pack`', packed],
    ['a git URL', gitUrl],
  ])('installed from %s, `npx dbrig run` does the job', async (_, source) => installAndRun(await source()));

  for (const npm of NPMS) {
    suite(`with npm ${npm.major}`, [npm.program], () => {
      test("the README's install works, and `npm ci` accepts the lock file", async () => {
        vi.stubEnv('PATH', npm.path);
        onTestFinished(() => void vi.unstubAllEnvs());
        await installAndRun(gitUrl());
        await run(repository, 'npm', 'ci', '--dry-run', '--offline');
      });
    });
  }
});
