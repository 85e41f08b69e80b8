import { expect, test } from 'vitest';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';

suite('the CLI', ['image:postgres'], () => {
  test('runs a command on a migrated database', async () => {
    const { ok } = workspace({ 'db/1.sql': 'CREATE TABLE t AS SELECT 7 AS n' });
    const flags = ['--databases', IMAGES.postgres, '--migrations', 'db'];
    expect(await ok('run', ...flags, '--', 'dbrig', 'sql', 'SELECT n FROM t')).toBe('n\n7\n');
  });
});
