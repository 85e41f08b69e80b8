import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dbrig, workspace } from '../support/cli.ts';
import { docker, membersIn, remainsOf } from '../support/engine.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';

const PLAIN = ['--databases', IMAGES.postgres];

test.each([
  [['frobnicate'], 2, "unknown command 'frobnicate'"],
  [['up', '--databses', 'x'], 2, 'Did you mean --databases?'],
  [['run'], 2, "missing required argument 'command'"],
  [['up'], 2, 'No databases are described'],
  [['up', ...PLAIN, '--migrations', 'db'], 2, '"migrations" names "db", which matches nothing'],
  [['sql', 'SELECT 1'], 1, 'No databases are running here.'],
  [['down'], 0, 'No databases are running here.'],
])('%j exits with %i', async (args, status, message) => {
  const { run, state } = workspace();
  const result = await run(...args);
  expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/^\W*at /m);
  expect(readdirSync(state)).toEqual([]);
});

suite('dbrig run', ['image:postgres'], () => {
  test('passes on input and arguments, ignores ambient targets, and leaves nothing', async () => {
    const ambient = { DATABASE_URL: 'postgres://127.0.0.1:1/x', PGPORT: '1', PGDATABASE: 'x', PGSSLMODE: 'require' };
    const { cwd, env, state } = workspace({}, ambient);
    const script = 'cp "$DBRIG_STATE_DIR/rig.json" .; dbrig sql -; echo "$1 $POSTGRES_DATABASE"';
    const result = await dbrig(['run', ...PLAIN, '--', 'sh', '-c', script, 'sh', '--json $x'], {
      cwd,
      env,
      input: 'SELECT 7 AS n',
    });
    expect(result).toMatchObject({ status: 0, stdout: 'n\n7\n--json $x test\n' });
    expect(await remainsOf(membersIn(cwd))).toEqual([]);
    expect(readdirSync(state)).toEqual([]);
  });

  test("exits with a failed command's status, and keeps logs that have no password", async () => {
    const { cwd, run } = workspace();
    const script = `cp "$DBRIG_STATE_DIR/rig.json" .; dbrig sql "SELECT nope('$POSTGRES_PASSWORD')" || exit 42`;
    const { status, stderr } = await run('run', ...PLAIN, '--', 'sh', '-c', script);
    const [, logs] = /The logs are in (.*)/.exec(stderr);
    expect(status).toBe(42);
    expect(readdirSync(logs)).toEqual(['postgres.log', 'postgres.setup.log', 'postgres.state.json']);
    expect(readFileSync(join(logs, 'postgres.log'), 'utf8')).toContain("SELECT nope('***')");
    expect(readdirSync(join(logs, '..'))).toHaveLength(1);
    expect(await remainsOf(membersIn(cwd))).toEqual([]);
  });

  test('takes any path, for its files and for its own', async () => {
    const odd = `it's "a" $HOME @ ünï`;
    const { cwd } = workspace({ [`${odd}/db/1 ü.sql`]: 'CREATE TABLE t AS SELECT 7 AS n' });
    const env = { DBRIG_STATE_DIR: join(cwd, odd, 'state'), DBRIG_CACHE_DIR: join(cwd, odd, 'cache') };
    const args = ['run', ...PLAIN, '--migrations', `${odd}/db`, '--', 'dbrig', 'sql', 'TABLE t'];
    for (const start of ['Starting cold', 'Starting from the state']) {
      expect(await dbrig(args, { cwd, env })).toEqual({
        status: 0,
        stdout: 'n\n7\n',
        stderr: expect.stringContaining(start),
      });
    }
  });

  test('exits with 127 where there is no such command', async () => {
    const { run, state } = workspace();
    const result = await run('run', ...PLAIN, '--logs', 'never', '--', 'no-such-program');
    expect(result).toMatchObject({ status: 127, stderr: expect.stringContaining('Cannot run no-such-program') });
    expect(readdirSync(state)).toEqual([]);
  });
});

suite('dbrig up', ['image:postgres', 'image:mariadb'], () => {
  test('starts several databases for env, sql, logs and down', async () => {
    const config = `
env-presets: spring, libpq
databases:
  main: ${IMAGES.postgres}
  old-shop:
    image: ${IMAGES.mariadb}
    export: {DSN: "it's {username}@{host}:{port}"}`;
    const { ok, run, state, cwd, env } = workspace({ 'dbrig.yml': config });
    const { main, 'old-shop': shop } = JSON.parse(await ok('up', '--json'));
    const members = membersIn(state);
    expect(main).toEqual({
      engine: 'postgres',
      url: `postgresql://test:${main.password}@127.0.0.1:${main.port}/test?sslmode=disable`,
      plainUrl: `postgresql://test:${main.password}@127.0.0.1:${main.port}/test`,
      jdbcUrl: `jdbc:postgresql://127.0.0.1:${main.port}/test`,
      r2dbcUrl: `r2dbc:postgresql://test:${main.password}@127.0.0.1:${main.port}/test`,
      host: '127.0.0.1',
      port: expect.any(Number),
      database: 'test',
      username: 'test',
      password: expect.stringMatching(/^[\w-]{24,}$/),
      containerId: expect.stringMatching(/^[0-9a-f]{64}$/),
      imageCacheHit: false,
      stateCacheHit: expect.any(Boolean),
      copies: [],
    });
    expect(await docker('port', shop.containerId)).toBe(`3306/tcp -> 127.0.0.1:${shop.port}`);
    expect(statSync(join(state, 'rig.json')).mode & 0o077).toBe(0);

    const variables = JSON.parse(await ok('env', '--json'));
    expect(variables).toMatchObject({
      DATABASE_URL: main.url,
      OLD_SHOP_URL: shop.url,
      OLD_SHOP_JDBC_URL: `jdbc:mariadb://127.0.0.1:${shop.port}/test`,
      SPRING_DATASOURCE_URL: main.jdbcUrl,
      PGPORT: String(main.port),
    });
    const evaluated = execFileSync('sh', ['-c', `${await ok('env')}printf %s "$DSN"`], { encoding: 'utf8' });
    expect(evaluated).toBe(`it's test@127.0.0.1:${shop.port}`);

    expect(await ok('sql', "SELECT NULL AS a, '' AS b, E'x\\ty' AS c")).toBe('a\tb\tc\n\\N\t\tx\\ty\n');
    expect(await ok('sql', '--name', 'old-shop', '--json', 'SELECT 1 AS a, NULL AS b')).toBe('[{"a":"1","b":null}]\n');
    expect(await run('sql', '--name', 'mian', 'SELECT 1')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"main"?'),
    });
    expect(await run('sql', 'SELEC')).toMatchObject({ status: 1, stderr: expect.stringContaining('syntax error') });
    expect(await ok('logs', 'old-shop')).toContain('ready for connections');
    expect(await ok('logs')).toMatch(/^main \| .*ready to accept connections/m);

    const inWorkflow = { cwd, env: { ...env, GITHUB_ACTIONS: 'true' } };
    const selected = await dbrig(['sql', '--no-header', "SELECT '::error::a ##[error]b'"], inWorkflow);
    expect(selected.stdout).toBe('\\::error::a ##\\[error]b\n');
    const failed = await dbrig(['sql', "SELECT E'\\n::error::a ##[error]b'::int"], inWorkflow);
    const logs = await dbrig(['logs', 'main'], inWorkflow);
    for (const text of [failed.stderr, logs.stdout]) {
      expect(text).toContain('error::a');
      expect(text).not.toMatch(/^\s*::|##\[/m);
    }

    await ok('down');
    expect(await remainsOf(members)).toEqual([]);
    expect(readdirSync(state)).toEqual([]);
  });

  test('reuses what runs until a file changes or the server dies or restarts', async () => {
    const { ok, cwd, state } = workspace({ 'db/1.sql': 'CREATE TABLE t AS SELECT 1 AS n' });
    const up = async () => JSON.parse(await ok('up', '--json', ...PLAIN, '--migrations', 'db')).postgres.containerId;
    const [first, atOnce] = await Promise.all([up(), up()]);
    expect(atOnce).toBe(first);
    const replaced = membersIn(state);

    writeFileSync(join(cwd, 'db/2.sql'), 'UPDATE t SET n = 2');
    const second = await up();
    expect(await remainsOf(replaced)).toEqual([]);
    await docker('kill', second);
    await docker('wait', second);
    await expect(ok('sql', 'SELECT 1')).rejects.toThrow('The server of postgres no longer answers.');
    const third = await up();
    await docker('restart', '-t', '0', third);
    expect([second, third]).not.toContain(await up());
    expect(await ok('sql', '--no-header', 'TABLE t')).toBe('2\n');
  });

  test("keeps its record outside the project, and finds it from the project's subfolders", async () => {
    const [cwd, home] = [project(), project()];
    const env = { DBRIG_STATE_DIR: '', XDG_STATE_HOME: home };
    expect((await dbrig(['up', ...PLAIN], { cwd, env })).stdout).toMatch(/^postgres\tpostgresql:/);
    try {
      expect(readdirSync(cwd)).toEqual([]);
      mkdirSync(join(cwd, 'sub'));
      expect((await dbrig(['env'], { cwd: join(cwd, 'sub'), env })).status).toBe(0);
      expect((await dbrig(['env'], { cwd: project(), env })).status).toBe(1);
    } finally {
      await dbrig(['down'], { cwd, env });
    }
    expect(existsSync(join(home, 'dbrig')) && readdirSync(join(home, 'dbrig'))).toEqual([]);
  });
});
