import { readdirSync } from 'node:fs';
import pg from 'pg';
import { expect, test } from 'vitest';
import { jobs, servicesFor } from '../../support/action-jobs.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { manifest } from '../../support/runner.ts';

const HOSTILE = '<img src=x>\n\n::set-output name=url::stolen\n  ::add-mask::people\nsee ##[error]forged';
const files = {
  'db/1_people.sql': 'create table people (id int primary key, name text);',
  'db/10_index.sql': 'create index on people (age);',
  'db/2_age.sql': 'alter table people add age int;',
  'seed.sql': "insert into people values (1, 'Ann', 30);",
};
const seeded = { databases: IMAGES.postgres, migrations: 'db', fixtures: 'seed.sql' };
const uncached = { 'cache-state': 'false' };

async function select(connectionString: string, text: string) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

for (const [title, node] of [
  [`Node ${process.versions.node}`, process.execPath],
  ['Node 24', 'node24'],
]) {
  suite(`the action on ${title}`, ['image:postgres', node], () => {
    const newJob = jobs();

    test('a passing job gets its database, saves its state and uploads nothing; a failing one starts warm and uploads its logs', async () => {
      const services = await servicesFor();
      const job = newJob({ files, env: services.env, node });
      const step = await job.use({ ...seeded, 'env-presets': 'libpq' });
      expect(step).toMatchObject({ status: 0, errors: [], warnings: [] });

      const { url, password, port } = step.outputs;
      expect(await select(url, 'table people')).toEqual([{ id: 1, name: 'Ann', age: 30 }]);
      const unset = Object.keys(manifest.outputs).filter((name) => !(name in step.outputs));
      expect(unset).toEqual(['contact-point', 'keyspace', 'datacenter']);
      expect(step.outputs).toMatchObject({
        'jdbc-url': expect.stringContaining(`jdbc:postgresql://127.0.0.1:${port}/test`),
        'postgres-url': url,
        host: '127.0.0.1',
        'container-id': expect.stringMatching(/^[0-9a-f]{64}$/),
        'image-cache-hit': 'false',
        'state-cache-hit': 'false',
      });
      expect(JSON.parse(step.outputs.connections)).toMatchObject({ postgres: { url, port: Number(port), copies: [] } });
      expect(step.variables).toMatchObject({ DATABASE_URL: url, POSTGRES_PORT: port, PGPASSWORD: password });
      expect(step.masks).toEqual([password]);
      expect(await job.run("cd /; dbrig sql 'select name from people'")).toContain('Ann');

      const phases = ['image', 'cache', 'start', 'migrations', 'fixtures', 'capture'];
      expect(step.groups).toEqual(expect.arrayContaining(phases.map((phase) => `postgres: ${phase}`)));
      for (const phase of phases) expect(step.summary).toContain(`<th>${phase}</th>`);
      expect(step.summary + step.log).not.toContain(password);
      expect(step.log).not.toMatch(/\(node:\d+\)/);

      expect(await step.post()).toMatchObject({ status: 0, errors: [], warnings: [] });
      expect(services.artifacts()).toEqual([]);
      expect(await step.leftovers()).toEqual([]);
      expect(readdirSync(job.workspace)).toEqual(['db', 'seed.sql']);

      const second = await newJob({ files, env: services.env, node }).use({ ...seeded, 'retention-days': '3' });
      expect(second).toMatchObject({ status: 0, warnings: [], outputs: { 'state-cache-hit': 'true' } });
      expect(second.groups).not.toContain('postgres: migrations');
      expect(second.summary).toContain('<td>state</td>');
      const secret = second.outputs.password;
      await expect(select(second.outputs.url.replace(secret, password), 'select')).rejects.toThrow('password');
      await expect(select(second.outputs.url, `select '${secret}' from absent`)).rejects.toThrow('absent');

      expect(await second.post('failure')).toMatchObject({ status: 0, errors: [], warnings: [] });
      const [artifact, ...others] = services.artifacts();
      expect(others).toEqual([]);
      expect(artifact.name).toMatch(/^dbrig-logs-test-\w{8}$/);
      expect(Math.round((Date.parse(artifact.expires) - Date.now()) / 86_400_000)).toBe(3);
      expect(artifact.files['postgres.log']).toContain('relation "absent" does not exist');
      expect(artifact.files['postgres.log']).toContain("select '***' from absent");
      expect(JSON.parse(artifact.files['postgres.state.json'])).toMatchObject({ running: true, outOfMemory: false });
      expect(JSON.stringify(artifact)).not.toContain(secret);
      expect(services.entries().filter(({ key }) => key.includes('_seeded.'))).toHaveLength(1);
      expect(await second.leftovers()).toEqual([]);
    });
  });
}

suite('the action', ['image:postgres'], () => {
  const newJob = jobs();

  test("a failed migration is annotated on its line, and its logs reach act's artifact server", async () => {
    const services = await servicesFor('act');
    const broken = { ...files, 'db/3_bad.sql': 'select 1;\n\nselect * from nowhere;' };
    const step = await newJob({ files: broken, env: services.env }).use({ ...seeded, 'artifact-name': 'my logs' });
    expect(step).toMatchObject({ status: 1, outputs: {}, variables: {} });
    expect(step.errors).toMatchObject([
      { properties: { file: 'db/3_bad.sql', line: '3' }, message: expect.stringContaining('"nowhere" does not exist') },
    ]);
    expect(step.summary).toMatch(/failed after.*nowhere/s);

    // Under continue-on-error the job's status stays `success`.
    expect(await step.post('success')).toMatchObject({ status: 0, warnings: [] });
    const [{ name, files: logs }] = services.artifacts();
    expect(name).toBe('my logs');
    expect(logs['postgres.log']).toContain('"nowhere" does not exist');
    expect(logs['postgres.setup.log']).toMatch(/2_age\.sql.*3_bad\.sql:3/s);
    expect(await step.leftovers()).toEqual([]);
  });

  test('text of files and servers stays text, and logs are printed where there is no artifact service', async () => {
    const raise = (level) => `do $$ begin raise ${level} '%', $text$${HOSTILE}$text$; end $$;`;
    const job = newJob({ files: { '##[error]a.sql': raise('warning'), 'b.sql': raise('exception') } });
    const step = await job.use({
      databases: IMAGES.postgres,
      migrations: '*a.sql',
      'migrate-command': `echo "$DATABASE_URL"; printf '%s\\n' '${HOSTILE}'`,
      fixtures: 'b.sql',
    });
    const post = await step.post();
    expect(step.errors).toMatchObject([{ message: expect.stringContaining(HOSTILE) }]);
    expect(step.summary).toContain('&#60;img src=x&#62;&#10;&#10;::set-output');
    expect(step.summary).not.toContain('<img');
    expect(post.groups).toEqual(['postgres.log', 'postgres.setup.log', 'postgres.state.json']);
    expect(post).toMatchObject({ status: 0, errors: [], masks: [] });
    expect(step.masks).toHaveLength(1);
    for (const { log, commands } of [step, post]) {
      expect(log).toContain('::add-mask::people');
      expect(commands.map(({ name }) => name)).not.toContain('set-output');
    }
    expect(post.log + step.summary).not.toContain(step.masks[0]);
  });

  test('two uses in one job keep their own databases and artifacts, and a given password is not masked', async () => {
    const services = await servicesFor();
    const job = newJob({ files, env: services.env });
    const password = ' a "b" $c@d/é';
    const first = await job.use({ ...seeded, ...uncached, password, logs: 'always' });
    const onDisk = `main:\n  image: ${IMAGES.postgres}\n  storage: disk\n  database: later\n`;
    const second = await job.use({ databases: onDisk, ...uncached });
    expect(first).toMatchObject({ status: 0, masks: [], outputs: { password } });
    expect(await job.run("dbrig sql 'select current_database()'")).toContain('later');
    const earlier = `DBRIG_STATE_DIR="${first.outputs['state-directory']}" dbrig sql 'table people'`;
    expect(await job.run(earlier)).toContain('Ann');
    expect(await second.leftovers()).toContainEqual(expect.stringMatching(/^volume/));

    await second.post('cancelled');
    expect(await select(first.outputs.url, 'table people')).toHaveLength(1);
    await first.post('success');
    expect(services.artifacts().map(({ files: logs }) => Object.keys(logs).sort()[0])).toEqual([
      'main.log',
      'postgres.log',
    ]);
    expect([...(await first.leftovers()), ...(await second.leftovers())]).toEqual([]);
  });

  test("a step's `dbrig down` costs a failed job neither its logs nor a warning", async () => {
    const services = await servicesFor();
    const job = newJob({ env: services.env });
    const step = await job.use({ databases: IMAGES.postgres, ...uncached });
    await job.run("dbrig sql 'table absent' || dbrig down");
    expect(await step.leftovers()).not.toContainEqual(expect.stringMatching(/^container/));
    expect(await step.post('failure')).toMatchObject({ status: 0, warnings: [] });
    expect(services.artifacts()[0].files['postgres.log']).toContain('"absent" does not exist');
    expect(await step.leftovers()).toEqual([]);
  });

  test('logs: never uploads nothing from a failed job', async () => {
    const services = await servicesFor();
    const step = await newJob({ env: services.env }).use({ databases: IMAGES.postgres, ...uncached, logs: 'never' });
    expect(await step.post('failure')).toMatchObject({ status: 0, warnings: [], groups: [] });
    expect(services.requests).toEqual([]);
    expect(await step.leftovers()).toEqual([]);
  });
});

suite('the action on the native runtime', ['native:postgres'], () => {
  const newJob = jobs();

  test('leaves a server that outlives the step, and that post stops', async () => {
    const services = await servicesFor();
    const step = await newJob({ files, env: services.env }).use({ ...seeded, ...uncached, runtime: 'native' });
    expect(step).toMatchObject({ status: 0, outputs: { 'container-id': '' } });
    expect(await select(step.outputs.url, 'table people')).toHaveLength(1);
    expect(await step.post('failure')).toMatchObject({ status: 0, warnings: [] });
    expect(services.artifacts()[0].files['postgres.log']).toContain('ready to accept connections');
    await expect(select(step.outputs.url, 'select')).rejects.toThrow();
    expect(await step.leftovers()).toEqual([]);
  });
});

suite('wrong inputs to the action', [], () => {
  const newJob = jobs();

  test.for([
    [{}, /databases|dbrig\.yml/],
    [{ config: 'typo.yml' }, /typo\.yml:4: .*"migrations"/s],
    [{ databases: 'postgres:17', migrations: 'absent' }, /absent/],
    [{ databases: 'postgres:17', logs: 'sometimes' }, /on-failure.*sometimes/],
    [{ databases: 'postgres:17', 'artifact-name': 'a/b' }, /artifact-name is "a\/b"/],
    [{ databases: 'postgres:17', 'retention-days': '1w' }, /retention-days is "1w"/],
  ])('%j is one error, and post has nothing to do', async ([inputs, message]) => {
    const typo = 'databases:\n  main:\n    image: postgres:17\n    migration: db\n';
    const services = await servicesFor();
    // An input that slipped through must not lead to a pull.
    const env = { ...services.env, DOCKER_HOST: 'unix:///nonexistent/docker.sock' };
    const step = await newJob({ files: { 'typo.yml': typo }, env }).use({ runtime: 'docker', ...inputs });
    expect(step).toMatchObject({ status: 1, errors: [{ message: expect.stringMatching(message) }] });
    expect(await step.post()).toMatchObject({ status: 0, log: '' });
    expect(await step.leftovers()).toEqual([]);
  });
});
