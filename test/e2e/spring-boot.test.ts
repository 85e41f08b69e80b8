import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';

const EXAMPLE = join(ROOT, 'examples/spring-boot');
// On a new machine Maven first downloads Spring.
const PATIENCE = { timeout: 900_000 };
const MAVEN = ['mvn', '--batch-mode', '--no-transfer-progress', '-DargLine=-XX:TieredStopAtLevel=1', 'test'];

suite('the Spring Boot example', ['mvn', 'image:postgres'], () => {
  test('passes under dbrig run, with nothing for Flyway to do', PATIENCE, async () => {
    const config = readFileSync(join(EXAMPLE, 'dbrig.yml'), 'utf8').replace('postgres:17', IMAGES.postgres);
    const { cwd, run } = workspace(
      { 'dbrig.yml': config },
      { MAVEN_OPTS: `${process.env.MAVEN_OPTS ?? ''} -XX:TieredStopAtLevel=1` },
    );
    for (const path of ['pom.xml', 'src']) cpSync(join(EXAMPLE, path), join(cwd, path), { recursive: true });
    const { status, stdout, stderr } = await run('run', '--', ...MAVEN);
    expect(status, stderr + stdout).toBe(0);
    expect(stdout).toContain('Tests run: 6, Failures: 0, Errors: 0, Skipped: 0');
    expect(stdout).toContain('Schema "public" is up to date. No migration necessary.');
  });
});
