import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';

// On a new machine Maven first downloads Spring.
const PATIENCE = { timeout: 900_000 };
const MAVEN = ['mvn', '--batch-mode', '--no-transfer-progress', '-DargLine=-XX:TieredStopAtLevel=1', 'test'];

async function runExample(name: string, official: string, image: string) {
  const example = join(ROOT, 'examples', name);
  const config = readFileSync(join(example, 'dbrig.yml'), 'utf8').replace(official, image);
  const { cwd, run } = workspace(
    { 'dbrig.yml': config },
    { MAVEN_OPTS: `${process.env.MAVEN_OPTS ?? ''} -XX:TieredStopAtLevel=1` },
  );
  for (const path of ['pom.xml', 'src']) cpSync(join(example, path), join(cwd, path), { recursive: true });
  const { status, stdout, stderr } = await run('run', '--timeout', '600', '--', ...MAVEN);
  expect(status, stderr + stdout).toBe(0);
  return stdout;
}

suite('the Spring Boot example', ['mvn', 'image:postgres'], () => {
  test('passes under dbrig run, with nothing for Flyway to do', PATIENCE, async () => {
    const stdout = await runExample('spring-boot', 'postgres:17', IMAGES.postgres);
    expect(stdout).toContain('Tests run: 6, Failures: 0, Errors: 0, Skipped: 0');
    expect(stdout).toContain('Schema "public" is up to date. No migration necessary.');
  });
});

suite('the Spring Data Cassandra example', ['mvn', 'image:cassandra'], () => {
  test('passes with no set-up code', PATIENCE, async () => {
    const stdout = await runExample('spring-cassandra', 'cassandra:5.0', IMAGES.cassandra);
    expect(stdout).toContain('Tests run: 1, Failures: 0, Errors: 0, Skipped: 0');
  });
});
