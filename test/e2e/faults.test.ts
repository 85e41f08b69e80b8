import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { stringify } from 'yaml';
import { findEndpoint } from '../../src/runtimes/docker/endpoint.ts';
import { CLI, dbrig, workspace } from '../support/cli.ts';
import { containerOf, docker, membersIn, remainsOf } from '../support/engine.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';

const HANGING = { 'db/1.sql': "SELECT 1;\nDO $$ BEGIN RAISE LOG 'now hanging'; PERFORM pg_sleep(900); END $$;" };
// The entrypoint lets a shell evaluate this variable.
const NEVER_BOOTS = { env: { POSTGRES_INITDB_ARGS: '$(echo now hanging >&2; sleep 900)' } };
const GREEDY = "SELECT length(string_agg(repeat('x', 1000000), '')) FROM generate_series(1, 900)";

/** Starts `dbrig up` on databases that are PostgreSQL unless they say otherwise. */
function attempt(databases, files = {}, { flags = [], env = {} } = {}) {
  const described = Object.entries(databases).map(([name, keys]) => [name, { image: IMAGES.postgres, ...keys }]);
  const [temp, cache] = [project(), project()];
  const config = stringify({ databases: Object.fromEntries(described) });
  const space = workspace({ 'dbrig.yml': config, ...files }, { TMPDIR: temp, DBRIG_CACHE_DIR: cache });
  const running = dbrig(['up', '--runtime', 'docker', ...flags], { cwd: space.cwd, env: { ...space.env, ...env } });
  const container = () => containerOf(membersIn(space.state)[0]);

  return {
    ...space,
    running,
    /** Resolves to the first container once its log matches. */
    async logShows(pattern) {
      await expect.poll(async () => docker('logs', await container()), { interval: 200 }).toMatch(pattern);
      return container();
    },
    /** Resolves to stderr once the start has failed, with logs kept and nothing else left. */
    async failsCleanly(status = 1) {
      const result = await running;
      expect(result.status, result.stderr).toBe(status);
      expect(await remainsOf(membersIn(space.state))).toEqual([]);
      expect(readdirSync(join(space.state, 'dbrig-logs'))).toEqual(
        expect.arrayContaining(['main.log', 'main.setup.log']),
      );
      await space.ok('down');
      expect([temp, space.state].flatMap((folder) => readdirSync(folder))).toEqual([]);
      // What came before the fault may be kept.
      expect(readdirSync(cache, { recursive: true }).filter((name) => /seeded|draft/.test(name))).toEqual([]);
      return result.stderr;
    },
  };
}

suite('a signal', ['image:postgres'], () => {
  // A clean shutdown waits for the archiver.
  const archiving = {
    archive_mode: 'on',
    archive_command: 'test ! -e /tmp/hold || { echo now hanging >&2; sleep 900; }',
  };
  const STAGES = {
    boot: [NEVER_BOOTS, {}, /now hanging/],
    migration: [{ migrations: 'db' }, HANGING, /LOG: +now hanging/],
    capture: [
      { migrations: 'db', settings: archiving },
      { 'db/1.sql': "COPY (SELECT) TO '/tmp/hold'" },
      /(fast shutdown request.*){2}/s,
    ],
  };
  const cases = Object.keys(STAGES).flatMap((stage) => [
    ['SIGINT', stage, 130],
    ['SIGTERM', stage, 143],
  ]);

  test.each(cases)('%s ends a %s', async (signal, stage, status) => {
    const [keys, files, pattern] = STAGES[stage];
    const { running, logShows, failsCleanly } = attempt({ main: keys }, files);
    await logShows(pattern);
    running.child.kill(signal);
    expect(await failsCleanly(status)).toContain(`Interrupted by ${signal}.`);
  });

  test('reaches the command of `run`, and the databases go afterwards', async () => {
    const { run, cwd } = workspace();
    const script = 'cp "$DBRIG_STATE_DIR/rig.json" .; trap "exit 9" TERM; echo started; while sleep 0.1; do :; done';
    const running = run('run', '--databases', IMAGES.postgres, '--', 'sh', '-c', script);
    await expect.poll(() => running.seen.stdout).toBe('started\n');
    running.child.kill('SIGTERM');
    expect((await running).status).toBe(9);
    expect(await remainsOf(membersIn(cwd))).toEqual([]);
  });
});

suite('a server', ['image:postgres', 'image:mariadb'], () => {
  test('that cannot start ends the others at once, with the end of its log', async () => {
    const databases = { main: { settings: { no_such_setting: 1 } }, b: NEVER_BOOTS, c: NEVER_BOOTS };
    const stderr = await attempt(databases, {}, { flags: ['--timeout', '1h'] }).failsCleanly();
    expect(stderr).toMatch(/main: The server exited with code 1\.\n.*The end of its log:.*no_such_setting/s);
  });

  test('whose fixed port is taken says so', async () => {
    const listener = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void listener.close());
    await once(listener, 'listening');
    const { port } = listener.address();
    expect(await attempt({ main: { port } }).failsCleanly()).toContain(`Port ${port} is taken.`);
  });

  test('whose user a script locks out is not called ready', async () => {
    const { failsCleanly } = attempt(
      { main: { init: 'a.sql' } },
      { 'a.sql': "ALTER ROLE test VALID UNTIL '2001-01-01'" },
    );
    expect(await failsCleanly()).toContain('The server refuses the login');
  });

  test('that never answers is given up on', async () => {
    const stderr = await attempt({ main: NEVER_BOOTS }, {}, { flags: ['--timeout', '3'] }).failsCleanly();
    expect(stderr).toContain('The start phase did not end within 3.0 s.');
  });

  test('that is killed during a migration is named as the cause', async () => {
    const { logShows, failsCleanly } = attempt({ main: { migrations: 'db' } }, HANGING);
    await docker('kill', await logShows(/LOG: +now hanging/));
    expect(await failsCleanly()).toContain('The server was killed (exit code 137)');
  });

  test('that runs out of memory during a migration is named as the cause', async () => {
    const wait =
      "DO $$ BEGIN RAISE LOG 'now hanging'; WHILE pg_stat_file('/tmp/go', true) IS NULL LOOP PERFORM pg_sleep(0.05); END LOOP; END $$;";
    const { logShows, failsCleanly } = attempt({ main: { migrations: 'db' } }, { 'db/1.sql': `${wait}\n${GREEDY}` });
    const container = await logShows(/LOG: +now hanging/);
    await docker('update', '--memory', '200m', '--memory-swap', '200m', container);
    await docker('exec', container, 'touch', '/tmp/go').catch(() => {});
    expect(await failsCleanly()).toMatch(/db\/1\.sql:2.*(out|lack) of memory/s);
  });

  test.each([
    ['is killed', 'docker kill $c; docker wait $c', 'The server was killed'],
    [
      'runs out of memory',
      `docker update --memory 200m --memory-swap 200m $c; dbrig sql "${GREEDY}"; until docker logs $c 2>&1 | grep -q 'signal 9'; do sleep 0.1; done`,
      'of memory',
    ],
  ])('that %s during the tests is reported afterwards', async (_, harm, words) => {
    const { run, cwd } = workspace();
    const find = `c=$(grep -o '"containerId":"[^"]*' rig.json | cut -d'"' -f4)`;
    const script = `cp "$DBRIG_STATE_DIR/rig.json" .; ${find}; ${harm}; exit 3`;
    const { status, stderr } = await run('run', '--databases', IMAGES.postgres, '--', 'sh', '-c', script);
    expect([status, stderr]).toEqual([3, expect.stringMatching(`postgres had trouble after its start.*${words}`)]);
    expect(existsSync(join(/The logs are in (.*)/.exec(stderr)[1], 'postgres.state.json'))).toBe(true);
    expect(await remainsOf(membersIn(cwd))).toEqual([]);
  });

  test.each([
    ['postgres', '80m', 'CREATE TABLE t AS SELECT md5(n::text) FROM generate_series(1, 3000000) n'],
    ['mariadb', '100m', "CREATE TABLE t AS SELECT repeat('x', 4000) FROM seq_1_to_100000"],
  ])('of %s whose memory fills suggests the disk', async (engine, limit, script) => {
    const keys = { image: IMAGES[engine], 'storage-limit': limit, migrations: 'db' };
    expect(await attempt({ main: keys }, { 'db/1.sql': script }).failsCleanly()).toContain('Set "storage: disk"');
  });

  test('whose migration hangs is given up on, at that statement', async () => {
    const stderr = await attempt({ main: { migrations: 'db' } }, HANGING, {
      flags: ['--timeout', '30'],
    }).failsCleanly();
    expect(stderr).toMatch(/db\/1\.sql:2.*The migrations phase did not end within 30\.0 s\./);
  });

  test('has no migrate-command left running after an interruption', async () => {
    const { running, failsCleanly } = attempt({ main: { 'migrate-command': 'sleep 900 & echo "pid $!"; wait' } });
    await expect.poll(() => running.seen.stderr).toMatch(/pid \d+\n/);
    running.child.kill('SIGINT');
    const [, pid] = /pid (\d+)/.exec(await failsCleanly(130));
    expect(existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/cmdline`, 'utf8') : '').toBe('');
  });
});

suite('the Docker engine', ['image:postgres', 'setpriv'], () => {
  /** A way to the real engine that a test can take away. Requests that match `ignored` get no answer. */
  async function relay(ignored = undefined) {
    const [path, open] = [join(project(), 'engine.sock'), new Set()];
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      open.add(socket);
      async function* heeded(chunks) {
        for await (const chunk of chunks) if (!ignored?.test(chunk)) yield chunk;
      }
      pipeline(socket, heeded, connect(findEndpoint().options.socketPath), socket, () => {});
    }).listen(path);
    await once(server, 'listening');
    const cut = () => {
      server.close();
      for (const socket of open) socket.destroy();
    };
    onTestFinished(cut);
    return { path, cut, env: { DOCKER_HOST: `unix://${path}` } };
  }

  test('stalls on a start', async () => {
    const { env } = await relay(/POST \S+\/start/);
    const { failsCleanly } = attempt({ main: {} }, {}, { env, flags: ['--timeout', '3'] });
    expect(await failsCleanly()).toContain('The start phase did not end within 3.0 s.');
  });

  test('is missing', async () => {
    const DOCKER_HOST = `unix://${project()}/absent.sock`;
    const { running, state } = attempt({ main: {} }, {}, { env: { DOCKER_HOST } });
    expect(await running).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`No Docker engine answers at ${DOCKER_HOST}`),
    });
    expect(readdirSync(state)).toEqual([]);
  });

  test('is forbidden', async () => {
    const { path, env } = await relay();
    chmodSync(path, 0);
    const ordinary = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : [];
    const [file, ...args] = [
      ...ordinary,
      process.execPath,
      CLI,
      'up',
      '--runtime',
      'docker',
      '--databases',
      IMAGES.postgres,
    ];
    const { status, stderr } = spawnSync(file, args, {
      env: { ...process.env, ...workspace().env, ...env },
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining('This user may not use the Docker engine')]);
  });

  test('goes away, and `down` cleans up once it is back', async () => {
    const { cut, env } = await relay();
    const { running, logShows, ok, state } = attempt({ main: { migrations: 'db' } }, HANGING, { env });
    await logShows(/LOG: +now hanging/);
    cut();
    expect(await running).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/error: .*No Docker engine answers/),
    });
    expect(readdirSync(join(state, 'dbrig-logs'))).toEqual(['main.setup.log']);
    const members = membersIn(state);
    await ok('down');
    expect(await remainsOf(members)).toEqual([]);
  });
});
