import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../../support/cli.ts';
import { IMAGES } from '../../support/images.ts';
import { ROOT, suite } from '../../support/needs.ts';

// On a new machine Maven first downloads Spring.
const PATIENCE = { timeout: 900_000 };
const MAVEN = ['mvn', '--batch-mode', '--no-transfer-progress', '-DargLine=-XX:TieredStopAtLevel=1', 'test'];

suite('the Spring Data Cassandra example', ['mvn', 'image:cassandra'], () => {
  test('passes with no set-up code', PATIENCE, async () => {
    const example = join(ROOT, 'examples/spring-cassandra');
    const config = readFileSync(join(example, 'dbrig.yml'), 'utf8').replace('cassandra:5.0', IMAGES.cassandra);
    const { cwd, run } = workspace(
      { 'dbrig.yml': config },
      { MAVEN_OPTS: `${process.env.MAVEN_OPTS ?? ''} -XX:TieredStopAtLevel=1` },
    );
    for (const path of ['pom.xml', 'src']) cpSync(join(example, path), join(cwd, path), { recursive: true });
    const { status, stdout, stderr } = await run('run', '--timeout', '600', '--', ...MAVEN);
    expect(status, stderr + stdout).toBe(0);
    expect(stdout).toContain('Tests run: 1, Failures: 0, Errors: 0, Skipped: 0');
  });
});
