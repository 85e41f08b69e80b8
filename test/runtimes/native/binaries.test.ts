import { execFile } from 'node:child_process';
import { chownSync, cpSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI, workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { foldersOf, memberIn, PROC, processesWith, uidOf } from '../../support/traces.ts';

const INSTALLED = '/usr/lib/postgresql/15/bin/initdb';
const NOBODY = 65_534;

const native = (image: string) => ['--runtime', 'native', '--databases', image];

suite('PostgreSQL from binaries', ['native:postgres', PROC], () => {
  test("is of the version asked for, whatever is installed, and takes nothing from the user's variables", async () => {
    const elsewhere = project();
    const { ok, state } = workspace(
      {},
      { PGDATA: elsewhere, PGPORT: '1', TZ: 'Asia/Tokyo', LC_ALL: 'C', PGTZ: 'Japan' },
    );
    await ok('up', ...native('postgres:17'));
    const query = `SELECT current_setting('server_version_num')::int / 10000, current_setting('TimeZone'),
      current_setting('server_encoding'), upper('é'), 'a' < 'B'; CREATE EXTENSION pgcrypto`;
    expect(await ok('sql', '--no-header', query)).toBe('17\tUTC\tUTF8\tÉ\tt\n');

    const { id } = memberIn(state);
    const uids = processesWith(`dbrig-native-${id}`).map(({ pid }) => uidOf(pid));
    expect(uids).not.toEqual([]);
    expect(uids).not.toContain(0);
    const data = (await ok('sql', '--no-header', 'SHOW data_directory')).trim();
    expect(foldersOf(id)).toContain(dirname(data));
    expect(statSync(data).mode & 0o777).toBe(0o700);
  });
});

/** Gives `dbrig run` as the user with this id if the tests run as root, and otherwise as their own user. */
function runAs(uid: number, image: string) {
  const home = project();
  const account = process.geteuid() === 0 ? { uid, gid: uid } : {};
  if (account.uid) chownSync(home, uid, uid);
  // The checkout and Node itself may be in root's own folder.
  cpSync(dirname(CLI), join(home, 'dist'), { recursive: true });
  cpSync(process.execPath, join(home, 'node'), { dereference: true });
  const args = ['dist/cli.js', 'run', ...native(image), 'dbrig', 'sql', 'SELECT 1 AS n'];
  return () =>
    promisify(execFile)('./node', args, { ...account, cwd: home, env: { HOME: home, PATH: '/usr/bin:/bin' } });
}

// Another user has neither this user's downloads nor its npm configuration, so these need installed servers.
for (const [engine, need] of [
  ['postgres', INSTALLED],
  ['mariadb', 'native:mariadb'],
]) {
  suite(`${engine} as an ordinary user`, [need], () => {
    test('starts cold, then warm', async () => {
      const run = runAs(NOBODY, IMAGES[engine]);
      for (const start of ['Starting cold', 'Starting from the state']) {
        expect(await run()).toEqual({ stdout: 'n\n1\n', stderr: expect.stringContaining(start) });
      }
    });
  });
}

suite('a user id with no account', [INSTALLED], () => {
  test.runIf(process.geteuid() === 0)('is refused for PostgreSQL, with the remedy', async () => {
    await expect(runAs(54_321, IMAGES.postgres)()).rejects.toThrow(/user id 54321, which has no account.*passwd/s);
  });
});

suite('a server that is not installed', ['native:mariadb'], () => {
  test.each([
    ['mariadb:10.1', /MariaDB 10\.1 is not installed.*is version 10\.11.*Install version 10\.1 of mariadb-server/s],
    ['mysql:10.11', /MySQL 10\.11 is not installed.*is not MySQL.*Install version 10\.11 of mysql-server/s],
  ])('%s is not replaced by another', async (image, message) => {
    const { status, stderr } = await workspace().run('up', ...native(image));
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
  });
});
