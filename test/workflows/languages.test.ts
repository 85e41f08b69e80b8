import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { actForSuite, FETCHED, WORKFLOW } from '../support/act.ts';
import { BENCH } from '../support/bench.ts';
import { IMAGES } from '../support/images.ts';
import { ROOT, suite } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';

const isolated = (folder: string) =>
  ['dbrig.yml', 'schema.sql', 'accounts.sql', folder].map((name) => `isolation/${name}`);
const LANGUAGES = [
  { name: 'node', tool: 'npm', parts: isolated('vitest'), passed: /4 passed/ },
  { name: 'python', tool: 'pytest', parts: isolated('pytest'), passed: /6 passed/ },
  { name: 'go', tool: 'go', parts: isolated('go'), passed: /ok\s+example.com\/accounts/ },
  {
    ...{ name: 'java', tool: 'mvn', parts: ['spring-boot'] },
    passed: /Schema "public" is up to date. No migration necessary.*Tests run: 6, Failures: 0, Errors: 0, Skipped: 0/s,
  },
];

afterEach(() => void vi.unstubAllEnvs());

for (const { name, tool, parts, passed } of LANGUAGES) {
  suite(`the workflow for ${name}`, ['act', 'git', 'image:postgres', tool], () => {
    const act = actForSuite();

    // On a new machine Maven first downloads Spring.
    test('passes under act, and is what the docs show', { timeout: 900_000 }, async () => {
      const text = ownFile('examples/workflows', `${name}.yml`);
      expect(ownFile('docs/languages.md')).toContain(text);
      const folder = project();
      for (const part of parts) {
        cpSync(join(ROOT, 'examples', part), part.includes('.') ? join(folder, part.split('/')[1]) : folder, {
          recursive: true,
        });
      }
      const config = join(folder, 'dbrig.yml');
      writeFileSync(config, readFileSync(config, 'utf8').replace('postgres:17', IMAGES.postgres));
      // The setup actions cannot be fetched, so the machine's own languages stand in.
      vi.stubEnv('PATH', [join(BENCH, 'pytest/bin'), process.env.PATH].join(delimiter));
      vi.stubEnv('JAVA_TOOL_OPTIONS', `${process.env.JAVA_TOOL_OPTIONS ?? ''} -XX:TieredStopAtLevel=1`);
      vi.stubEnv('NO_COLOR', '1');
      const job = { uses: WORKFLOW, with: { ...parse(text).jobs.test.with, ...FETCHED } };
      const { status, log } = await act.run(folder, job, { platform: '-self-hosted', servers: false });
      expect({ status, log }).toEqual({ status: 0, log: expect.stringMatching(passed) });
    });
  });
}
