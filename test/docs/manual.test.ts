import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { KEYS } from '../../src/config/schema.ts';
import { ROOT } from '../support/needs.ts';
import { project } from '../support/project.ts';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('every key is documented', () => {
  expect(Object.keys(KEYS).filter((key) => !read('docs/configuration.md').includes(`\`${key}\``))).toEqual([]);
});

test.each(['docs/configuration.md', 'docs/caching.md'])('the descriptions in %s are valid', async (page) => {
  const names = ['db/migration/1.sql', 'db/schema.rb', 'Gemfile.lock', 'test/fixtures/base.sql', 'test/fixtures/a.yml'];
  const folder = project(Object.fromEntries(names.map((name) => [name, ''])));
  for (const [, databases] of read(page).matchAll(/```yaml\n(.*?)```/gs)) {
    expect((await loadConfig({ databases }, folder)).specs).not.toEqual([]);
  }
});
