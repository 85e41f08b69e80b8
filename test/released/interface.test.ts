// The files beside this one were written by the release at commit 5e2882b, or list what it had. They never change.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { FILE_KEYS, KEYS } from '../../src/config/schema.ts';
import { WORKFLOW_FILE } from '../support/act.ts';
import { dbrig, workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';
import { oneDatabase } from '../support/one-database.ts';
import { ownFile } from '../support/own-files.ts';
import { manifest } from '../support/runner.ts';

const HERE = import.meta.dirname;
const released = JSON.parse(readFileSync(join(HERE, 'interface.json'), 'utf8'));

test('its inputs, outputs and keys still exist, with their defaults', () => {
  const { inputs, secrets } = parse(ownFile(WORKFLOW_FILE)).on.workflow_call;
  const present = { outputs: manifest.outputs, workflowInputs: inputs, secrets, keys: KEYS };
  for (const [kind, names] of Object.entries(present))
    expect(Object.keys(names)).toEqual(expect.arrayContaining(released[kind]));
  expect(FILE_KEYS).toEqual(expect.arrayContaining(released.fileKeys));
  for (const [name, usual] of Object.entries(released.inputs))
    expect([name, manifest.inputs[name].default ?? null]).toEqual([name, usual]);
});

test.for(Object.entries(released.commands))('dbrig %s still has its flags', async ([name, flags]) => {
  const { stdout } = await dbrig([name, '--help']);
  expect(stdout).toContain(`Usage: dbrig ${name} `);
  expect(stdout.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(flags));
});

test.for(Object.entries(released.examples))(
  'the configuration of examples/%s is still the one that other tests start',
  ([name, text]) => {
    expect(ownFile('examples', name, 'dbrig.yml')).toBe(text);
  },
);

suite('the release', ['image:postgres', 'image:mariadb'], () => {
  test('its first example starts, with its variables', async () => {
    const space = workspace();
    cpSync(join(ROOT, 'examples/postgres'), space.cwd, { recursive: true });
    writeFileSync(join(space.cwd, 'dbrig.yml'), released.examples.postgres.replace(/postgres:\d+/, IMAGES.postgres));
    const { stdout } = await space.run('run', '--', 'env');
    expect(stdout.match(/^\w+(?==)/gm)).toEqual(expect.arrayContaining(released.variables));
  });

  test.for(['postgres', 'mariadb'])('what it exported from %s loads back to the same rows', async (engine) => {
    const folder = join(HERE, engine);
    const one = oneDatabase(IMAGES[engine], { migrations: join(folder, 'seed.sql') });
    await one.up();
    const exports = readdirSync(folder).filter((name) => name.startsWith('export'));
    expect(exports).toHaveLength(5);
    for (const name of exports) {
      await one.sql('DELETE FROM things');
      await one.ok('load', '--mode', 'insert', join(folder, name));
      expect(await one.run('diff'), name).toMatchObject({ status: 0, stdout: '' });
    }
  });

  test('what it started, dbrig down removes', async () => {
    const space = workspace();
    const id = crypto.randomUUID().slice(-12);
    const { record, labels } = JSON.parse(readFileSync(join(HERE, 'started.json'), 'utf8').replaceAll('SERVER_ID', id));
    const docker = (...words) => execFileSync('docker', words, { encoding: 'utf8', stdio: 'pipe' }).trim();
    const flags = Object.entries(labels).flatMap((pair) => ['--label', pair.join('=')]);
    const container = docker('create', '--name', `dbrig-postgres-${id}`, ...flags, IMAGES.postgres);
    const remaining = () => docker('ps', '--all', '--quiet', '--filter', `id=${container}`);
    onTestFinished(() => void (remaining() && docker('rm', '--volumes', container)));
    writeFileSync(join(space.state, 'rig.json'), JSON.stringify(record));
    await space.ok('down');
    expect([remaining(), readdirSync(space.state)]).toEqual(['', []]);
  });
});
