import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { currentPage, PAGE } from '../../scripts/action-docs.js';
import { SHORTHANDS } from '../../src/config/inputs.ts';
import { settingsOf } from '../../src/config/settings.ts';
import { manifest } from '../support/runner.ts';

test('docs/action.md is current (node scripts/action-docs.js)', () => {
  expect(readFileSync(PAGE, 'utf8')).toBe(currentPage());
  for (const name of Object.keys({ ...manifest.inputs, ...manifest.outputs })) {
    expect(currentPage()).toContain(`| \`${name}\` |`);
  }
});

test("the action's defaults are the command's", () => {
  const defaults = Object.entries<{ default?: string }>(manifest.inputs).map(([name, input]) => [name, input.default]);
  expect(settingsOf(Object.fromEntries(defaults))).toEqual(settingsOf({}));
});

test.each(SHORTHANDS)('%s is an input with no default, which would override the config file', (name) => {
  expect(manifest.inputs[name]).toEqual({ description: expect.any(String) });
});
