import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { KEYS } from '../../src/config/schema.ts';
import { ROOT } from '../support/needs.ts';
import { ownFile } from '../support/own-files.ts';
import { project } from '../support/project.ts';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

const anchorsOf = (page) =>
  [...ownFile(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...ownFile(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !ownFile('README.md').includes(`(${page})`))).toEqual([]);
});

test('every key is documented', () => {
  expect(Object.keys(KEYS).filter((key) => !ownFile('docs/configuration.md').includes(`\`${key}\``))).toEqual([]);
});

test.each(['docs/configuration.md', 'docs/caching.md'])('the descriptions in %s are valid', async (page) => {
  const names = ['db/migration/1.sql', 'db/schema.rb', 'Gemfile.lock', 'test/fixtures/base.sql', 'test/fixtures/a.yml'];
  const folder = project(Object.fromEntries(names.map((name) => [name, ''])));
  for (const [, databases] of ownFile(page).matchAll(/```yaml\n(.*?)```/gs)) {
    expect((await loadConfig({ databases }, folder)).specs).not.toEqual([]);
  }
});

test('the getting-started page shows the files of the example that the tests run', () => {
  const files = [
    'schema.sql',
    'accounts.sql',
    'dbrig.yml',
    'vitest/database.js',
    'vitest/vitest.config.js',
    'vitest/opening.test.js',
  ];
  expect(
    files.filter((file) => !ownFile('docs/getting-started.md').includes(ownFile('examples/isolation', file))),
  ).toEqual([]);
});
