import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { ROOT, suite } from '../../support/needs.ts';

/** An example as it is, but for its image, which also provides the jars that its reader is told to fetch. */
function recipe(name, jars = []) {
  const folder = join(ROOT, 'examples', name);
  const own = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const files = Object.fromEntries(own.map(({ name }) => [name, readFileSync(join(folder, name))]));
  files['dbrig.yml'] = String(files['dbrig.yml']).replace(/image: .*/, `image: ${IMAGES[name]}`);
  for (const jar of jars) {
    const command = ['run', '--rm', '--network=none', IMAGES[name], 'cat', `/usr/share/java/${jar}`];
    files[`lib/${jar}`] = execFileSync('docker', command, { maxBuffer: 2 ** 26 });
  }
  return workspace(files);
}

suite('the RabbitMQ recipe', ['image:rabbitmq'], () => {
  test('routes a message by the imported definitions', async () => {
    const { ok } = recipe('rabbitmq');
    const { broker } = JSON.parse(await ok('up', '--json', '--timeout', '280'));
    const { BROKER_API } = JSON.parse(await ok('env', '--json'));
    const headers = { authorization: `Basic ${btoa(`test:${broker.password}`)}`, 'content-type': 'application/json' };
    const post = async (path, body) =>
      (await fetch(`${BROKER_API}/${path}`, { method: 'POST', headers, body: JSON.stringify(body) })).json();

    expect(broker.url).toBe(`amqp://test:${broker.password}@127.0.0.1:${broker.port}/test`);
    const message = { properties: {}, routing_key: 'order.placed', payload: 'tea', payload_encoding: 'string' };
    expect(await post('exchanges/test/shop/publish', message)).toEqual({ routed: true });
    const request = { count: 1, ackmode: 'ack_requeue_false', encoding: 'auto' };
    expect(await post('queues/test/orders/get', request)).toMatchObject([{ payload: 'tea' }]);
  });
});

for (const [name, jars, table, value] of [
  ['h2', ['h2.jar'], 'products', 'Crème brûlée'],
  ['hsqldb', ['hsqldb.jar', 'sqltool.jar'], 'cities', 'Zürich'],
]) {
  suite(`the ${name} recipe`, [`image:${name}`, 'image:h2'], () => {
    test('applies its script, which its client and the exported JDBC URL read back', async () => {
      const { ok, run, cwd } = recipe(name, jars);
      const { jdbcUrl, username, password } = JSON.parse(await ok('up', '--json'))[name];
      expect(await ok('sql', `SELECT name FROM ${table} WHERE id = 1;`)).toContain(value);
      expect(await run('sql', 'SELECT * FROM missing;')).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('MISSING'),
      });

      // H2's shell speaks to any JDBC driver on its classpath.
      const java = ['java', '-cp', '/usr/share/java/h2.jar:/lib-of-recipe/*', 'org.h2.tools.Shell'];
      const login = ['-url', jdbcUrl, '-user', username, '-password', password, '-sql', `SELECT name FROM ${table}`];
      const container = ['run', '--rm', '--network=host', `--volume=${cwd}/lib:/lib-of-recipe:ro`, IMAGES.h2];
      expect(execFileSync('docker', [...container, ...java, ...login], { encoding: 'utf8' })).toContain(value);
    });
  });
}
