import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { COMMON_KEYS, KEYS } from '../../src/config/schema.ts';
import { ENGINES } from '../../src/engines/index.ts';
import { ROOT } from '../support/needs.ts';

const PAGE = join(ROOT, 'docs/engines.md');
const COMMANDS = {
  queries: ['sql'],
  dataSets: ['load', 'verify', 'export'],
  baseline: ['reset'],
  copies: ['clone'],
  contents: ['diff'],
  client: ['shell'],
};

const listed = (names) => names.map((name) => `\`${name}\``).join(', ');
const line = (cells) => `| ${cells.join(' | ')} |\n`;
const marks = (has) => ENGINES.map((engine, index) => (has(engine, index) ? 'yes' : '-'));
const row = (label, has) => line([label, ...marks(has)]);

/** Names that the same engines support share a row. */
function grouped(kind, names, has) {
  const groups = new Map();
  for (const name of names) {
    const cells = marks((engine) => has(engine, name)).join(' | ');
    groups.set(cells, [...(groups.get(cells) ?? []), name]);
  }
  return [...groups].map(([cells, group]) => line([`${kind}${group.length > 1 ? 's' : ''} ${listed(group)}`, cells]));
}

async function cachesState(engine) {
  const ports = engine.name === 'generic' ? ', ports: 1' : '';
  const [spec] = (await loadConfig({ databases: `a: {image: a, engine: ${engine.name}${ports}}` }, ROOT)).specs;
  const image = { entrypoint: [], command: [], env: {}, volumes: [] };
  return engine.container({ spec, password: '', bootPassword: '', restored: false }, image).restart;
}

test('the table in docs/engines.md is what the engines declare (`vitest -u` rewrites it)', async () => {
  const cached = await Promise.all(ENGINES.map(cachesState));
  const presets = [...new Set(ENGINES.flatMap((engine) => Object.keys(engine.presets)))];
  const table = [
    line(['Feature', ...ENGINES.map(({ name }) => listed([name]))]),
    row('---', () => true).replaceAll('yes', '---'),
    ...grouped('Key', Object.keys(KEYS), (engine, key) => [...COMMON_KEYS, ...engine.keys].includes(key)),
    row(`Commands ${listed(['run', 'up', 'down', 'env', 'logs', 'exec'])}`, () => true),
    ...Object.entries(COMMANDS).flatMap(([capability, names]) =>
      grouped('Command', names, (engine) => engine[capability]),
    ),
    row('Runtime `docker`, and the image cache', () => true),
    row('Runtime `native`', (engine) => engine.native),
    row('Snapshots', (engine) => engine.snapshots),
    row('The state cache', (_, index) => cached[index]),
    ...grouped('Preset', presets, (engine, name) => name in engine.presets),
  ].join('');
  const page = readFileSync(PAGE, 'utf8');
  expect(page).toMatch(/^\| Feature/m);
  await expect(page.replace(/^\| Feature.*\n(\|.*\n)*/m, table)).toMatchFileSnapshot(PAGE);
});
