import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { runMigrateCommand } from '../../../src/rig/start/migrate-command.ts';
import { classPathOf, QUICK_JVM } from '../../migrations/tools.ts';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { suite } from '../../support/needs.ts';
import { ownFile } from '../../support/own-files.ts';
import { project } from '../../support/project.ts';
import { quietTask } from '../../support/servers.ts';

describe.skipIf(process.platform === 'win32')('migrate-command', () => {
  function start(command, { presets = [], signal = undefined, directory = project() } = {}) {
    const spec = { name: 'orders', engine: 'postgres', database: 'd', username: 'u', copies: 0, export: {}, directory };
    const member = { spec: { ...spec, schemas: [] }, password: 'p', address: { host: '127.0.0.1', port: 5 } };
    const task = quietTask(signal);
    return { lines: task.lines, directory, ended: runMigrateCommand(command, member, presets, task) };
  }

  test('runs in the folder of the configuration, with the connection in its environment', async () => {
    const command = 'pwd; echo $DATABASE_URL; echo $DATABASE_USERNAME $ORDERS_PORT $PGDATABASE; printf end';
    const { lines, directory, ended } = start(command, { presets: ['libpq'] });
    await ended;
    expect(lines).toEqual([directory, expect.stringMatching('://u:p@127.0.0.1:5/d'), 'u 5 d', 'end']);
  });

  test("does not get the runner's token or the action's inputs", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ['GITHUB_ACTIONS', 'ACTIONS_RUNTIME_TOKEN', 'INPUT_PASSWORD']) vi.stubEnv(name, 'set');
    const { lines, ended } = start('echo "$GITHUB_ACTIONS,$ACTIONS_RUNTIME_TOKEN,$INPUT_PASSWORD"');
    await ended;
    expect(lines).toEqual(['set,,']);
  });

  test('fails with its exit code, after its output', async () => {
    const { lines, ended } = start('echo why >&2; exit 3');
    await expect(ended).rejects.toThrow('The migrate-command of orders failed with exit code 3.');
    expect(lines).toEqual(['why']);
  });

  test('fails if its folder is gone', async () => {
    await expect(start('true', { directory: join(project(), 'gone') }).ended).rejects.toThrow(/cannot start in .*gone/);
  });

  test('streams its output, and ends with its children when the task does', async () => {
    const controller = new AbortController();
    const { lines, ended } = start('sleep 600 & echo $!; wait', { signal: controller.signal });
    await expect.poll(() => lines).toHaveLength(1);
    controller.abort(new Error('Timed out.'));
    await expect(ended).rejects.toBe(controller.signal.reason);
    const state = () => spawnSync('ps', ['-o', 'stat=', '-p', lines[0]], { encoding: 'utf8' }).stdout.trim();
    await expect.poll(state).toMatch(/^(Z.*)?$/);
  });
});

const CHANGELOG = `<databaseChangeLog xmlns="http://www.liquibase.org/xml/ns/dbchangelog"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://www.liquibase.org/xml/ns/dbchangelog
    http://www.liquibase.org/xml/ns/dbchangelog/dbchangelog-latest.xsd">
  <changeSet id="1" author="test">
    <addColumn tableName="people"><column name="name" type="text"/></addColumn>
  </changeSet>
</databaseChangeLog>`;

suite('the Liquibase recipe of the docs', ['image:postgres', 'java', 'mvn'], () => {
  test('runs the real Liquibase, after migrations and before fixtures', async () => {
    const docs = ownFile('docs', 'migrations.md');
    const recipe = parse(/### Liquibase\s+```yaml\n(.*?)```/s.exec(docs)[1]);
    const main = { image: IMAGES.postgres, migrations: 'first.sql', fixtures: 'last.sql', ...recipe };
    const java = `java ${QUICK_JVM.join(' ')} -cp '${await classPathOf('liquibase')}'`;
    const bin = project({
      liquibase: `#!/bin/sh\nexec ${java} liquibase.integration.commandline.LiquibaseCommandLine "$@"`,
    });
    chmodSync(join(bin, 'liquibase'), 0o755);
    const files = {
      'dbrig.yml': JSON.stringify({ databases: { main } }),
      'first.sql': 'CREATE TABLE people (id int)',
      'db/changelog.xml': CHANGELOG,
      'last.sql': "INSERT INTO people VALUES (1, 'Ann')",
    };
    // Liquibase would otherwise report its use to its makers.
    const { run, ok } = workspace(files, { PATH: `${bin}:${process.env.PATH}`, LIQUIBASE_ANALYTICS_ENABLED: 'false' });
    expect(await run('up', '--timeout', '280')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Running Changeset'),
    });
    expect(await ok('sql', 'SELECT concat(name, exectype) FROM people, databasechangelog')).toContain('AnnEXECUTED');
  });
});
