import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { runtimeFor } from '../support/servers.ts';

const { runtime, need } = runtimeFor('postgres');

suite('load, verify and export', [need], () => {
  test('work on a running database, in any time zone', async () => {
    const files = {
      'dbrig.yml': `databases:\n  main: {image: "${IMAGES.postgres}", migrations: schema.sql, fixtures: seed, date-order: dmy}`,
      'schema.sql': 'CREATE TABLE events (id serial PRIMARY KEY, at timestamptz)',
      'seed/events.csv': 'id,at\n1,03/04/2024 10:00\n',
      'old/events.csv': Buffer.from('id\n\xe9', 'latin1'),
      'more/events.csv': 'at\n03/04/2024 10:00\n',
    };
    const { run, ok, cwd } = workspace(files, { TZ: 'Pacific/Auckland' });
    await ok('up', '--runtime', runtime);
    await ok('verify', 'seed');
    await ok('load', '--mode', 'insert', '--date-order', 'mdy', 'more/*.csv');
    const both = 'id,at\n1,2024-04-03 10:00:00 +0000\n2,2024-03-04 10:00:00 +0000\n';
    expect(await ok('export', '--format', 'csv')).toBe(both);
    expect(await run('verify', 'seed')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('unexpected row id=2, at="2024-03-04 10:00:00 +0000"'),
    });

    await ok('export', '-o', 'out/all.xml.gz');
    await ok('export', '-o', 'out/some', 'events=SELECT id FROM events WHERE id = 2');
    expect(readdirSync(join(cwd, 'out'))).toEqual(['all.xml.gz', 'some']);
    expect(readFileSync(join(cwd, 'out/some/events.yml'), 'utf8')).toBe('events:\n  - id: 2\n');
    await ok('load', 'seed');
    await ok('verify', 'seed');
    await ok('load', 'out/all.xml.gz');
    expect(await ok('export', '--format', 'csv')).toBe(both);

    for (const [args, status, message] of [
      [['load', 'sede'], 2, 'Did you mean "seed"?'],
      [['load', '--mode', 'merge', 'seed'], 2, 'clean-insert, insert, upsert'],
      [['load', '--encoding', 'klingon', 'old'], 2, 'klingon'],
      [['export', '-o', 'x.xml', '--format', 'json'], 2, 'does not have the ending'],
      [['export', 'event'], 1, 'Did you mean "events"?'],
      [['verify', 'schema.sql'], 1, 'no data set'],
    ]) {
      expect(await run(...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
    }
  });
});
