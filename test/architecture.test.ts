import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/needs.ts';
import { ownFile } from './support/own-files.ts';
import { project } from './support/project.ts';

test('the linter refuses imports against the direction of the layers', () => {
  const rules = { ...JSON.parse(ownFile('biome.json')), vcs: undefined, $schema: undefined };
  const wrong = {
    'src/base/a.ts': '../rig/up.ts',
    'src/engines/postgres/a.ts': '../../runtimes/index.ts',
    'src/rig/a.ts': '@actions/core',
    'src/cli/a.ts': '../action/log.ts',
  };
  const sources = Object.entries({ ...wrong, 'src/rig/b.ts': '../engines/index.ts' });
  const files = Object.fromEntries(sources.map(([file, target]) => [file, `export { a } from '${target}';\n`]));
  const cwd = project({ 'biome.json': JSON.stringify(rules), ...files });
  const { stdout } = spawnSync(join(ROOT, 'node_modules/.bin/biome'), ['lint', '--reporter=github'], {
    cwd,
    encoding: 'utf8',
  });
  const refused = [...stdout.matchAll(/noRestrictedImports,file=.*?(src\/[^,]+)/g)].map(([, file]) => file);
  expect(refused.sort()).toEqual(Object.keys(wrong).sort());
});
