import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { withClient as withMysql } from '../../../src/engines/mysql/connect.ts';
import { withClient as withPostgres } from '../../../src/engines/postgres/connect.ts';
import { readRig } from '../../../src/rig/record/record.ts';
import { accountsOf } from '../../../src/rig/report/account.ts';
import { findingsOf } from '../../../src/rig/report/findings.ts';
import { CLI, dbrig, workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { oneDatabase } from '../../support/one-database.ts';
import { project } from '../../support/project.ts';

const SCHEMA = `create table items (id int primary key, name varchar(20), ratio real, gone int);
  insert into items values (1, 'a', 0.5, 1), (2, 'b', null, 1), (10, null, 1, 1);
  create table bag (n int); insert into bag values (1), (1), (2);
  create table same (id int primary key); insert into same values (1);
  create table old (id int); insert into old values (7);`;
const CHANGES = `update items set name = 'A' where id = 1; delete from items where id = 2; insert into items (id, name) values (3, '');
  alter table items drop column gone; insert into bag values (1); delete from bag where n = 2;
  delete from same; insert into same values (1); drop table old; create table fresh (id int)`;
const task = { reporter: { info() {}, warn() {}, debug() {} }, signal: new AbortController().signal };

for (const [engine, withClient, wait] of [
  ['postgres', withPostgres, "set lock_timeout = '10ms'"],
  ['mariadb', withMysql, 'set innodb_lock_wait_timeout = 1'],
  ['mysql', withMysql, 'set innodb_lock_wait_timeout = 1'],
] as const) {
  suite(`a running ${engine}`, [`image:${engine}`], () => {
    test('shows its differences, its clients, its locks and its open sessions', async () => {
      const password = `p"a's\\s #$x`;
      const one = oneDatabase(
        IMAGES[engine],
        { migrations: 's.sql', password, copies: 1, reset: true },
        { 's.sql': SCHEMA },
      );
      await one.up();
      expect(await one.run('diff', '--json')).toMatchObject({ status: 0, stdout: '{\n  "tables": []\n}\n' });
      await one.sql(CHANGES);
      const { status, stdout } = await one.run('diff', '--json');
      expect([status, JSON.parse(stdout).tables]).toMatchObject([
        1,
        [
          { table: 'bag', added: [{ n: '1' }], changed: [], removed: [{ n: '2' }] },
          { table: 'fresh', state: 'created', added: [] },
          {
            ...{
              table: 'items',
              state: 'altered',
              removedColumns: ['gone'],
              added: [{ id: '3', name: '', ratio: null }],
            },
            changed: [{ key: { id: '1' }, columns: { name: { seeded: 'a', now: 'A' } } }],
            removed: [{ id: '2', name: 'b', ratio: null }],
          },
          { table: 'old', state: 'dropped', removed: [{ id: '7' }] },
        ],
      ]);
      expect((await one.run('diff')).stdout).toContain('  changed row id=1\n    name: seeded "a", now "A"\n');
      expect((await one.run('diff', '--copy', 'test_1')).status).toBe(0);

      const piped = await dbrig(['shell'], { cwd: one.cwd, env: one.env, input: 'select 6 * 7 from same;' });
      expect(piped).toMatchObject({ status: 0, stdout: expect.stringContaining('42') });
      expect(await one.run('exec', '--', 'sh', '-c', 'echo oops >&2; exit 3')).toEqual({
        status: 3,
        stdout: '',
        stderr: 'oops\n',
      });
      expect(await one.run('exec', 'nothing')).toMatchObject({
        status: 127,
        stderr: expect.stringContaining('no program named nothing'),
      });

      const findings = await withClient(one.database().user, task.signal, async (client) => {
        await client.query('begin');
        await client.query('update items set ratio = 2 where id = 1');
        await one.run('sql', `${wait}; update items set ratio = 3 where id = 1`);
        const rig = readRig(one.state);
        return findingsOf(await accountsOf(rig, task, true), rig);
      });
      expect(findings.slice(0, 3)).toMatchObject([
        { kind: 'lock timeout', text: expect.stringMatching(/^1 × /) },
        { kind: 'open session', text: expect.stringContaining('is idle in transaction') },
        { kind: 'rows', text: expect.stringContaining('old (dropped, 1 removed)') },
      ]);
      expect(findings.some(({ text }) => text.includes('does not log failed statements'))).toBe(engine !== 'postgres');
    });
  });
}

suite('a command that fails', ['image:postgres'], () => {
  test.each([
    ['on-failure', /1 × invalid input.*"private".*select 'private'/s],
    ['never', /^(?!.*private).*error: 1 × \(not shown/s],
  ])('is explained as far as logs: %s allows', async (when, report) => {
    const one = oneDatabase(IMAGES.postgres);
    const failing = `dbrig sql "select 'private'::int" 2>/dev/null`;
    expect((await one.run('run', '--logs', when, '--', 'sh', '-c', failing)).stderr).toMatch(report);
  });
});

suite('a terminal', ['image:postgres', 'python3'], () => {
  test('gets the interactive client', async () => {
    const one = oneDatabase(IMAGES.postgres);
    await one.up();
    const typist = `import os, pty, sys
typed = []
def read(fd):
    data = os.read(fd, 1024)
    if b'test=#' in data and not typed: typed.append(os.write(fd, b'select 6 * 7 as n \\\\gset\\n\\\\echo is :n\\n\\\\q\\n'))
    return data
sys.exit(pty.spawn(sys.argv[1:], read))`;
    const options = { cwd: one.cwd, env: { ...process.env, ...one.env }, encoding: 'utf8', timeout: 200_000 } as const;
    expect(execFileSync('python3', ['-c', typist, process.execPath, CLI, 'shell'], options)).toContain('is 42');
  });
});

suite('the other engines', ['image:redis', 'image:mongodb42'], () => {
  test('have a logged-in client and an account, and no diff', async () => {
    const space = workspace({
      'dbrig.yml': JSON.stringify({ databases: { cache: IMAGES.redis, documents: IMAGES.mongodb42 } }),
    });
    const script = `echo 'set a b' | dbrig shell; dbrig exec -- redis-cli incr a; dbrig diff
      dbrig exec --name documents -- mongo --quiet --eval 'print("docs", db.getName(), db.a.count())'; exit 5`;
    const { status, stdout, stderr } = await space.run('run', '--snapshot', 'always', '--', 'sh', '-c', script);
    expect([status, stdout]).toEqual([5, expect.stringMatching(/^OK\n.*not an integer.*docs test 0/s)]);
    expect(stderr).toContain('The redis engine does not support `dbrig diff`');
    expect(stderr).toMatch(/cache: error: \d+ × ERR replies/);
    expect(stderr).toContain('The snapshot leaves out documents');
  });
});

suite('dbrig run', ['image:postgres'], () => {
  const SCRIPT = `dbrig sql 'insert into same values (1)'; dbrig sql 'insert into same values (1)'
    dbrig sql "select '<b>$MAIN_PASSWORD'::int"; dbrig sql "create role x password 'hunter2' bad"
    dbrig sql 'insert into bag select generate_series(1, 2000)'; dbrig clone extra; exit 1`;
  const failed = async (keys, ...flags) => {
    const files = { 's.sql': SCHEMA, 'own.conf': "listen_addresses = '*'\nwork_mem = 9MB" };
    const one = oneDatabase(IMAGES.postgres, { migrations: 's.sql', ...keys }, files);
    const { stderr } = await one.run('run', ...flags, '--', 'sh', '-c', SCRIPT);
    return {
      report: stderr.slice(stderr.indexOf('What the servers saw')),
      stderr,
      folder: /The logs are in (.*)/.exec(stderr)[1],
    };
  };

  test('groups the errors, hides passwords, and keeps a snapshot that only opens whole', async () => {
    const keys = {
      reset: true,
      files: { '/etc/own.conf': 'own.conf' },
      command: '-c config_file=/etc/own.conf',
      env: { API_TOKEN: 'hush' },
    };
    const { report, folder } = await failed(keys, '--snapshot', 'on-failure');
    expect(report).toMatch(/error: 2 × duplicate key .*"same_pkey"\ndbrig: +insert into same values \(1\)/);
    expect(report).toContain(`select '<b>***'::int`);
    expect(report).toContain(`password '***' bad`);
    expect(report).toContain('rows: bag (2000 added)');
    const manifest = readFileSync(join(folder, 'dbrig-snapshot.json'), 'utf8');
    expect(manifest).not.toContain('hush');

    const laptop = workspace();
    const entries = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
    const zipped = (bytes) => join(project({ 'a.zip': bytes }), 'a.zip');
    const changed = (change) => {
      const copy = project();
      cpSync(folder, copy, { recursive: true });
      change((name) => join(copy, name));
      return copy;
    };
    const edited = (from, to) =>
      changed((path) => writeFileSync(path('dbrig-snapshot.json'), manifest.replace(from, to)));
    const DATA = 'main.0.snapshot.gz';
    for (const [path, message] of [
      [zipped(zipSync(entries).subarray(0, 2000)), 'cannot be opened'],
      [zipped(zipSync({ ...entries, '../outside': entries[DATA] })), '"../outside" leaves its folder'],
      [zipped(zipSync({ 'main.log': entries['main.log'] })), 'There is no snapshot here'],
      [changed((path) => writeFileSync(path(DATA), entries[DATA].subarray(1))), `${DATA} is damaged`],
      [changed((path) => [rmSync(path(DATA)), symlinkSync(join(folder, DATA), path(DATA))]), 'is a link'],
      [edited(DATA, `../${DATA}`), 'wrong "databases.0.states.0.file"'],
      [edited('"format":1', '"format":2'), 'version 2 of the format'],
      [edited('"keys":{', '"keys":{"migrate-command":"touch ran",'), 'wrong "databases.0.keys.migrate-command"'],
      [edited('"keys":{', '"keys":{"ports":["0.0.0.0:5432:5432"],'), 'wrong "databases.0.keys.ports"'],
      [edited(IMAGES.postgres, 'jdbc:tc:postgresql:15:///a'), 'wrong "databases.0.keys.image"'],
    ]) {
      expect(await laptop.run('up', '--from', path)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(message),
      });
    }
    expect([readdirSync(laptop.cwd), readdirSync(laptop.state)]).toEqual([[], []]);
    expect(await laptop.run('up', '--from', folder, '--runtime', 'native')).toMatchObject({ status: 2 });

    await laptop.ok('up', '--from', edited('"name":"main"', '"name":"databases"'));
    expect(await laptop.ok('sql', '--no-header', 'show work_mem; select count(*) from bag')).toBe('9MB\n2003\n');
    expect((await laptop.run('diff', '--copy', 'extra')).status).toBe(0);
    await laptop.ok('reset');
    expect(await laptop.ok('sql', '--no-header', 'delete from bag; call dbrig_reset(); select count(*) from bag')).toBe(
      '3\n',
    );
  });

  test('keeps its logs when the snapshot is too large', async () => {
    const { stderr, folder } = await failed({}, '--snapshot', 'always', '--snapshot-limit', '1k');
    expect(stderr).toContain(
      'warning: The snapshot lacks main. It would pass its limit of 2 kB. Raise "snapshot-limit".',
    );
    expect(readdirSync(folder)).toEqual(['main.log', 'main.setup.log', 'main.state.json']);
  });
});
