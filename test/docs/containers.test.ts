import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';

test.each(['containers', 'testcontainers-urls'])('every configuration in docs/%s.md is accepted', async (page) => {
  const empty = ['config/my.cnf', 'test/imports/a', 'db/mssql/a', 'db/oracle/a'];
  const folder = project({
    ...Object.fromEntries(empty.map((path) => [path, ''])),
    'docker/postgres/Dockerfile': 'FROM postgres:17',
    'docker/mysql.Dockerfile': 'ARG VERSION\nFROM mysql:$VERSION AS test',
  });
  const text = ownFile('docs', `${page}.md`);
  for (const [, databases] of text.matchAll(/^```yaml\n(databases:.*?)^```/gms)) {
    const { specs } = await loadConfig({ databases }, folder);
    // Accepting a licence is left to the reader.
    expect(specs.flatMap(({ env }) => Object.keys(env))).not.toContain('ACCEPT_EULA');
  }
});
