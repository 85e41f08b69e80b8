import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ACTION, actForSuite, CHECKOUT } from '../../support/act.ts';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';

const docker = (...words: string[]) => execFileSync('docker', words, { encoding: 'utf8', stdio: 'pipe' }).trim();
const compose = (text: string, files = {}) =>
  workspace({ 'compose.yml': text, ...files }, { DBRIG_CACHE_DIR: project() });

async function up(space, ...flags: string[]) {
  const { status, stdout, stderr } = await space.run('up', '--json', '--compose', 'compose.yml', ...flags);
  if (status !== 0) throw new Error(stderr);
  return { ...JSON.parse(stdout), log: stderr };
}

const STACK = {
  '.env': 'SECRET=fr0m-dotenv\n',
  'init/a.sh': `psql -U "$POSTGRES_USER" -d "$POSTGRES_DB" -c "CREATE TABLE seen AS SELECT current_user || ' $POSTGRES_PASSWORD' AS who"`,
  'mappings/a.json': '{"request": {"url": "/ping"}, "response": {"body": "pong"}}',
  'pgdata/PG_VERSION': 'mine',
  'compose.yml': `
services:
  cache: {image: "${IMAGES.redis}", ports: ["6379"]}
  db:
    image: ${IMAGES.postgres}
    environment: {POSTGRES_USER: shop, POSTGRES_PASSWORD: "\${SECRET}"}
    ports: ["5432"]
    volumes: ["./init:/docker-entrypoint-initdb.d", "./pgdata:/var/lib/postgresql/data"]
    healthcheck: {test: pg_isready -h 127.0.0.1, interval: 1s, retries: 100}
  broker:
    image: ${IMAGES.rabbitmq}
    ports: ["5672"]
    healthcheck: {test: "bash -c '</dev/tcp/127.0.0.1/5672'", interval: 1s, retries: 200}
  mock:
    image: ${IMAGES.wiremock}
    ports: ["8080"]
    volumes: ["./mappings:/home/wiremock/mappings"]
    healthcheck: {test: "bash -c '</dev/tcp/127.0.0.1/8080'", interval: 1s, retries: 200}
  app:
    image: ${IMAGES.postgres}
    entrypoint: [sh, -c, 'psql "$$URL" -Atc "TABLE seen" >/tmp/seen && touch /tmp/up && exec sleep 1000']
    init: true
    environment: {URL: "postgresql://shop:\${SECRET}@db/shop"}
    depends_on: {db: {condition: service_healthy}}
    healthcheck: {test: [CMD, test, -e, /tmp/up], interval: 1s, retries: 100}
`,
};

/** What a test suite would see, given the container of each service. */
async function client(idOf: (service: string) => string) {
  const address = (service: string, port: number) => docker('port', idOf(service), String(port)).split('\n')[0];
  const talk = (service: string, port: number, words: string) =>
    execFileSync('bash', [
      '-c',
      `exec 3<>/dev/tcp/${address(service, port).replace(':', '/')}; printf '${words}' >&3; head -c 4 <&3`,
    ]).toString();
  return {
    app: docker('exec', idOf('app'), 'cat', '/tmp/seen'),
    cache: talk('cache', 6379, 'PING\\r\\n'),
    broker: talk('broker', 5672, 'HELLO, RABBIT'),
    mock: await (await fetch(`http://${address('mock', 8080)}/ping`)).text(),
  };
}
const SEEN = { app: 'shop fr0m-dotenv', cache: '+PON', broker: 'AMQP', mock: 'pong' };

suite('a Compose file', ['docker-compose', 'image:postgres', 'image:redis', 'image:rabbitmq', 'image:wiremock'], () => {
  test('gives a client what `docker compose up --wait` gives it', { timeout: 300_000 }, async () => {
    const space = compose('', STACK);
    const started = await up(space);
    expect(await client((service) => started[service].containerId)).toEqual(SEEN);
    expect(Object.keys(started)[0]).toBe('db');
    expect(readdirSync(join(space.cwd, 'pgdata'))).toEqual(['PG_VERSION']);
    await space.ok('down');
    const warm = await up(space, '--services', 'app');
    expect(warm).toMatchObject({ db: { stateCacheHit: true, username: 'shop', database: 'shop' } });
    expect(Object.keys(warm)).toEqual(['db', 'app', 'log']);

    const text = STACK['compose.yml']
      .replace(', "./pgdata:/var/lib/postgresql/data"', '')
      .replace(/ports: \["/g, '$&127.0.0.1::');
    const cwd = project({ ...STACK, 'compose.yml': text });
    const name = `dbrig-test-${randomBytes(4).toString('hex')}`;
    const real = (...words: string[]) =>
      execFileSync('docker-compose', ['-p', name, ...words], { cwd, stdio: 'pipe' })
        .toString()
        .trim();
    onTestFinished(() => void real('down', '--volumes', '--timeout', '0'));
    real('up', '--wait', '--pull', 'never');
    expect(await client((service) => real('ps', '--quiet', service))).toEqual(SEEN);
  });

  suite('under act', ['act', 'git'], () => {
    const act = actForSuite();

    test('gives a client the same', async () => {
      const talk = (name: string, words: string) =>
        `$(exec 3<>/dev/tcp/$${name}_HOST/$${name}_PORT; printf '${words}' >&3; head -c 4 <&3)`;
      const answers = [
        '$(dbrig exec --name app -- cat /tmp/seen)',
        talk('CACHE', 'PING\\r\\n'),
        talk('BROKER', 'HELLO, RABBIT'),
      ];
      const run = `echo "seen=${answers.join('|')}|$(node -e 'fetch(process.argv[1]).then((r) => r.text()).then(console.log)' "http://$MOCK_HOST:$MOCK_PORT/ping")" >>"$GITHUB_OUTPUT"`;
      const steps = [CHECKOUT, { uses: ACTION, with: { compose: 'compose.yml', timeout: 280 } }, { id: 'client', run }];
      const result = await act.run(project(STACK), { 'runs-on': 'ubuntu-latest', steps }, { platform: '-self-hosted' });
      expect(result.output('seen'), result.log).toEqual([Object.values(SEEN).join('|')]);
    });
  });

  const MIGRATED = `
services:
  db: {image: "${IMAGES.postgres}", environment: {POSTGRES_HOST_AUTH_METHOD: trust}, shm_size: 128m, ulimits: {nofile: 4000}}
  migrate:
    image: ${IMAGES.postgres}
    command: psql -h db -U postgres -v ON_ERROR_STOP=1 -f /schema.sql
    configs: [{source: schema, target: /schema.sql}]
    depends_on: [db]
  app: {image: "${IMAGES.redis}", command: sleep 1000, user: "1234", depends_on: {migrate: {condition: service_completed_successfully}}}
configs:
  schema: {content: "CREATE TABLE t (n int)"}
`;

  test("has a one-shot service's work in the seeded state, cold and cached", async () => {
    const space = compose(MIGRATED, { 't.csv': 'n\n7\n' });
    for (const round of [1, 2]) {
      const { db, app, log } = await up(space, '--fixtures', 't.csv', '--reset');
      expect(log.includes('the initialised server') && !log.includes('Copied the initialised')).toBe(round === 2);
      expect(await space.ok('sql', '--no-header', 'DELETE FROM t; CALL dbrig_reset(); TABLE t')).toContain('7');
      expect(
        docker('exec', db.containerId, 'sh', '-c', 'ulimit -n; df -m --output=size /dev/shm | tail -n 1').match(/\d+/g),
      ).toEqual(['4000', '128']);
      expect(docker('exec', app.containerId, 'id', '-u')).toBe('1234');
      await space.ok('down');
    }
  });

  test('fails with the log of a one-shot service that fails', async () => {
    await expect(up(compose(MIGRATED.replace('CREATE TABLE', 'CREATE TABEL')))).rejects.toThrow(
      /migrate: .*code 3[\s\S]*TABEL/,
    );
  });

  test('has a network that others can join, and that goes without taking them along', async () => {
    const name = `dbrig-test-${randomBytes(4).toString('hex')}`;
    const space = compose(
      `services: {cache: {image: "${IMAGES.redis}", container_name: ${name}, command: redis-server --requirepass sesame}}`,
    );
    expect((await up(space)).cache.password).toBe('sesame');
    const network = /DBRIG_NETWORK='?([\w-]+)/.exec(await space.ok('env'))[1];
    const guest = docker('run', '--detach', '--network', network, IMAGES.redis, 'sleep', '100');
    onTestFinished(() => void docker('rm', '--force', '--volumes', guest));
    for (const host of ['cache', name])
      expect(docker('exec', guest, 'redis-cli', '-h', host, '-a', 'sesame', 'ping')).toBe('PONG');
    await space.ok('down');
    expect(docker('inspect', '--format', '{{.State.Running}}', guest)).toBe('true');
    expect(docker('network', 'ls') + docker('ps', '--all')).not.toMatch(new RegExp(`${network}|${name}`));
  });

  test.each([
    ['network_mode: host', /compose.yml:4: dbrig cannot honour "network_mode"/],
    ['ports: ["0.0.0.0:16379:6379"]', /compose.yml:4: .*without a password/],
    ['volumes: ["/run/none.sock:/run/none.sock"]', /compose.yml:4: .*no file or folder/],
    ['portz: []', /compose.yml: Compose refuses this.*portz/],
  ])('with %s is refused', async (line, message) => {
    await expect(up(compose(`services:\n  cache:\n    image: ${IMAGES.redis}\n    ${line}\n`))).rejects.toThrow(
      message,
    );
  });
});
