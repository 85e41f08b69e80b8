import { expect, test } from 'vitest';
import { ACTION, actForSuite, CHECKOUT } from '../../support/act.ts';
import { workspace } from '../../support/cli.ts';
import { deadlockScript, MEET } from '../../support/deadlock.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';

const SHARED = `create table accounts (id int primary key, balance int, note text);
  insert into accounts values (1, 10, 'é😀'), (2, 20, null);
  create view rich as select id from accounts where balance > 15;`;
const POSTGRES = `${SHARED} create role auditor; grant select on accounts to auditor; create schema other;
  create table other.log (id serial primary key, data bytea, ratio float4); alter database test set work_mem = '7MB';`;
const MYSQL = `${SHARED} create user auditor; grant select on accounts to auditor;
  create table log (id int auto_increment primary key, data blob, ratio float, flag bit(3), kind enum('a', 'b'), doc json, at timestamp(3) null);
  create trigger noted before insert on log for each row set new.kind = 'b';
  create definer = auditor view audited as select id from accounts;\n${MEET}`;
const WRITES = {
  postgres: `insert into other.log (data, ratio) values ('\\x00ff', 0.1)`,
  mysql: `insert into log (data, ratio, flag, doc, at) values (0x00ff, 16777215, 5, '[1]', '2024-01-02 03:04:05.678')`,
};
const DUMPS = {
  postgres: ['pg_dump', '--create'],
  mysql: ['mysqldump', '--routines', '--skip-comments', '--hex-blob', 'test'],
};
const timeless = (dump: string) => dump.replace(/^\\(un)?restrict .*/gm, '');

suite('a failed job under act', ['act', 'git', 'image:job', 'image:postgres', 'image:mysql', 'image:mariadb'], () => {
  const act = actForSuite();

  test.for([
    ['postgres', 'postgres', POSTGRES],
    ['mysql', 'mysql', MYSQL],
    ['mariadb', 'mysql', MYSQL],
  ])('on %s names its deadlock, and its database opens elsewhere', async ([engine, dialect, schema]) => {
    const inputs = {
      databases: IMAGES[engine],
      migrations: 'schema.sql',
      snapshot: 'on-failure',
      'cache-state': false,
    };
    const run = [
      `dbrig sql "${WRITES[dialect]}; insert into accounts values (3, 30, 'private')"`,
      deadlockScript(dialect),
      `echo "dump=$(dbrig exec -- ${DUMPS[dialect].join(' ')} | base64 -w 0)" >>"$GITHUB_OUTPUT"`,
      'exit 1',
    ].join('\n');
    const job = { 'runs-on': 'ubuntu-latest', steps: [CHECKOUT, { uses: ACTION, with: inputs }, { id: 'test', run }] };
    const result = await act.run(project({ 'schema.sql': schema }), job, { platform: IMAGES.job });
    expect(result, result.log).toMatchObject({ status: 1, warnings: [], artifacts: [{}] });
    const summary = result.summaries.at(-1);
    expect(summary).toMatch(
      /<b>deadlock<\/b><\/td><td>1 × [Dd]eadlock.*<code>update accounts set balance = balance \+ 1/,
    );
    expect(summary).toContain('accounts (1 added, 2 changed)');
    expect(summary).toContain('dbrig up --from ');
    expect(summary).not.toContain('private');

    const laptop = workspace();
    const started = await laptop.run('up', '--json', '--from', result.artifacts[0].zip);
    expect(started).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(`will run the image ${IMAGES[engine]}.`),
    });
    expect(JSON.parse(started.stdout)[engine].host).toBe('127.0.0.1');
    const atFailure = Buffer.from(result.output('dump')[0], 'base64').toString();
    expect(atFailure).toContain('private');
    expect(timeless(await laptop.ok('exec', '--', ...DUMPS[dialect]))).toBe(timeless(atFailure));
    if (dialect === 'mysql')
      expect(await laptop.ok('sql', '--no-header', 'select ratio + 0e0 from log, audited limit 1')).toBe('16777215\n');
    const diff = await laptop.run('diff');
    expect(diff).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('added row id=3, balance=30, note="private"'),
    });
    await laptop.ok('reset');
    expect(await laptop.run('diff')).toMatchObject({ status: 0, stdout: '' });
    expect(await laptop.ok('sql', '--no-header', 'select * from accounts order by id')).toBe(
      '1\t10\té😀\n2\t20\t\\N\n',
    );
  });
});
