import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { describeError } from '../../../src/base/errors.ts';
import { checkPort, listeningPorts } from '../../../src/engines/generic/port.ts';
import { connectionOf } from '../../../src/rig/connect/connections.ts';
import { variablesOf } from '../../../src/rig/connect/variables.ts';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { project } from '../../support/project.ts';
import { rows, startRig } from '../../support/servers.ts';

const listen = (port, host = '0.0.0.0') =>
  `require("http").createServer((q, r) => r.writeHead(q.url == "/up" && !ready ? 503 : 200).end(String(ready))).listen(${port}, "${host}");`;
const later = (code) => `setTimeout(() => { ready = true; ${code} }, 1200);`;
const node = (code) => ['node', '-e', `let ready = false; ${code}`];
const describe = (keys) =>
  JSON.stringify({ box: { image: IMAGES.job, engine: 'generic', ports: 80, command: node(listen(80)), ...keys } });

async function start(keys, files = {}) {
  const started = await startRig({ databases: describe(keys) }, { directory: project(files) });
  onTestFinished(started.stop);
  const ask = async (text) => (await rows(started.databases[0], text)).flat();
  return { ...started, ask, connection: connectionOf(started.rig.members[0]) };
}

const failureOf = (...given) => start(...given).then(() => 'started', describeError);
const answerOf = async (port) => (await fetch(`http://127.0.0.1:${port}/`)).text();

suite('a generic container', ['image:job'], () => {
  test.each([
    ['its first port, though the proxy accepts connections earlier', { command: node(later(listen(80))) }],
    [
      'its port, in an image without cat',
      { command: ['sh', '-c', 'rm /bin/cat; exec "$@"', '-', ...node(later(listen(80)))] },
    ],
    ['another port', { ports: [80, 81], wait: { port: 81 }, command: node(listen(80) + later(listen(81))) }],
    ['a status', { wait: { http: '/up' }, command: node(listen(80) + later('')) }],
    [
      'a line that comes twice',
      {
        wait: { log: 'up (really)', times: 2 },
        command: node(`${listen(80)} console.log("up (really)"); ${later('console.error("up (really)")')}`),
      },
    ],
    [
      'a command',
      { wait: { command: 'test -e /up' }, command: node(listen(80) + later('require("fs").mkdirSync("/up")')) },
    ],
  ])('waits for %s', async (_, keys) => {
    expect(await answerOf((await start(keys)).connection.port)).toBe('true');
  });

  test('exports every port and URLs, and is given the generated password', async () => {
    const { rig, connection, ask } = await start({
      ports: '80, 81',
      wait: { port: [80, 81] },
      command: node(listen(80) + listen(81)),
      env: { SECRET: '{username}:{password}', KEPT: '{"a": "{host} ${password}"}' },
      client: ['sh'],
      username: 'é',
      url: 'x://{username}@{host}:{port}',
      export: { OTHER: '{port-81}' },
    });
    const { ports, password } = connection;
    expect(await ask('echo "$SECRET"; echo "$KEPT"')).toEqual([`é:${password}`, '{"a": "{host} ${password}"}']);
    expect(await answerOf(ports[81])).toBe('false');
    expect(variablesOf(rig)).toMatchObject({
      DATABASE_URL: `x://%C3%A9@127.0.0.1:${ports[80]}`,
      BOX_PORT: String(ports[80]),
      BOX_PORT_81: String(ports[81]),
      OTHER: String(ports[81]),
    });
  });

  test('gives scripts to the client in order, as UTF-8 with line feeds', async () => {
    const say = (word) => `echo ${word} >>/said`;
    const { ask } = await start(
      { client: 'sh -e', init: 'init.sh', migrations: 'db', fixtures: 'big.sh.gz', encoding: 'windows-1252' },
      {
        'init.sh': `\ufeff${say('init')}\r\n`,
        'db/R__view.sql': say('view'),
        'db/V1__a.sql': Buffer.from(`\ufeff${say('één')}`, 'utf16le'),
        'db/V1.1__b.sql': Buffer.from(say('café'), 'latin1'),
        'db/V10__c.sql': say('ten'),
        'db/U10__c.sql': say('undo'),
        'db/1_a.down.sql': say('down'),
        'db/README.md': 'Not a script.',
        'big.sh.gz': gzipSync(`${'# padding\n'.repeat(50_000)}${say('big')}`),
      },
    );
    expect(await ask('cat /said')).toEqual(['init', 'één', 'café', 'ten', 'view', 'big']);
  });

  test('names the script that fails, even if the client leaves most of it unread', async () => {
    const script = `echo "no $PASS" >&2; exit 3\n${'# padding\n'.repeat(500_000)}`;
    const keys = { client: 'sh', env: { PASS: '{password}' }, migrations: 'bad.sh' };
    expect(await failureOf(keys, { 'bad.sh': script })).toMatch(/bad\.sh: .*exited with code 3:\n {2}no \*\*\*/);
  });

  test.each([
    [{ wait: { command: 'no-such-tool' } }, /cannot run "no-such-tool"/],
    [{ command: ['sh', '-c', 'echo licence not accepted; sleep 1; exit 7'] }, /code 7.*licence not accepted/s],
    [{ files: { '/etc': 'a' } }, /would replace the folder \/etc with a file/],
  ])('explains the failure of %j', async (keys, message) => {
    expect(await failureOf(keys, { a: '' })).toMatch(message);
  });

  test('does not take a port for open that only the loopback address has', async () => {
    const command = node(`${listen(80, '127.0.0.1')} setImmediate(() => console.log("up"))`);
    const { databases, connection } = await start({ command, wait: { log: '/^UP$/i' } });
    const database = { ...databases[0], access: { ports: connection.ports } };
    await expect(checkPort(database, 80, new AbortController().signal)).rejects.toThrow('nothing listens on port 80');
  });

  test('has `sql`, `logs`, reuse and clean-up from later processes', async () => {
    const keys = { client: 'sh', command: node(`console.log("hello"); ${listen(80)}`), files: { '/opt/': 'note' } };
    const { ok, run } = workspace({ 'dbrig.yml': `{"databases": ${describe(keys)}}`, note: 'a\tb\\c\n' });
    const { box } = JSON.parse(await ok('up', '--json'));
    expect(box.url).toBe(`tcp://127.0.0.1:${box.port}`);
    expect(await ok('sql', 'cat /opt/note')).toBe('a\tb\\c\n');
    expect(await ok('logs')).toContain('hello');
    expect(JSON.parse(await ok('up', '--json'))).toEqual({ box });
    expect(await run('reset')).toMatchObject({ status: 2, stderr: expect.stringContaining('does not support') });
    await ok('down');
    expect(execFileSync('docker', ['ps', '-aq', '--filter', `id=${box.containerId}`], { encoding: 'utf8' })).toBe('');
  });
});

test('a socket counts if it listens on more than the loopback address', () => {
  const sockets = [
    ['00000000:0050', '0A'],
    ['0100007F:0051', '0A'],
    ['020011AC:0052', '01'],
    [`${'0'.repeat(32)}:1F90`, '0A'],
    [`${'0'.repeat(24)}01000000:0053`, '0A'],
    [`${'0'.repeat(16)}FFFF00000100007F:0054`, '0A'],
  ];
  const table = sockets.map(([address, state], index) => `   ${index}: ${address} 00000000:0000 ${state} 0:0`);
  expect(listeningPorts(table.join('\n'))).toEqual([80, 8080]);
});
