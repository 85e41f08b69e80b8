import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { localStore } from '../../../src/rig/cache/local-store.ts';
import { project } from '../../support/project.ts';
import { quietTask } from '../../support/servers.ts';

afterEach(() => vi.useRealTimers());

function setUp(mostBytes?: number, folder = project()) {
  vi.useFakeTimers({ toFake: ['Date'] });
  const [store, task] = [localStore(folder, mostBytes), quietTask()];
  const later = () => vi.setSystemTime(Date.now() + 1000);
  return {
    store,
    task,
    names: () => readdirSync(join(folder, 'entries')).sort(),
    restore: (slot, prefix) => later() && store.restore(slot, prefix, task),
    async save(slot, name, content = '0123456789') {
      later();
      const file = join(project({ file: content }), 'file');
      await store.save(slot, name, file, task);
      expect(existsSync(file)).toBe(false);
    },
  };
}

test('gives the newest entry of a slot that has the prefix', async () => {
  const { store, task, save, restore } = setUp();
  expect(await restore('s', '')).toBeUndefined();
  await save('s', 'a.2', 'old');
  await save('s', 'a.1', 'new');
  await save('s', 'b.1');
  await save('s-t', 'a.3');
  expect(readFileSync((await restore('s', 'a.')).file, 'utf8')).toBe('new');
  expect(await store.newest('s', task)).toBe('b.1');
  expect(task.warnings).toEqual([]);
});

test('evicts the entries that were used least recently', async () => {
  const { save, restore, names } = setUp(30);
  for (const name of 'abc') await save('s', name);
  await restore('s', 'a');
  await save('s', 'd');
  expect(names()).toEqual(['s_a', 's_c', 's_d']);
});

test('an entry above the cap evicts nothing', async () => {
  const { save, names, task } = setUp(15);
  await save('s', 'a');
  await save('s', 'b', 'x'.repeat(16));
  expect(names()).toEqual(['s_a']);
  expect(task.warnings).toEqual([expect.stringContaining('DBRIG_CACHE_SIZE')]);
});

test('two saves of one name leave one whole entry', async () => {
  const { save, restore, names } = setUp();
  await Promise.all(['x', 'y'].map((letter) => save('s', 'a', letter.repeat(1e6))));
  expect(readFileSync((await restore('s', 'a')).file, 'utf8')).toMatch(/^(x{1000000}|y{1000000})$/);
  expect(names()).toEqual(['s_a']);
});

test('a folder that cannot be used is a warning and a miss', async () => {
  const { save, restore, task } = setUp(100, join(project({ file: '' }), 'file'));
  await save('s', 'a');
  expect(await restore('s', 'a')).toBeUndefined();
  expect(task.warnings).toHaveLength(2);
});
