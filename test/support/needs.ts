import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, inject, test } from 'vitest';
import { IMAGES } from './images.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const corpus = resolve(ROOT, process.env.DBRIG_CORPUS ?? '../shared/corpus');

/** Whether the suites and rounds that are too slow for every change run too. */
export const LONG = process.env.DBRIG_TEST_LONG === '1';

const index = join(corpus, 'cases.json');
/** The cases of the corpus, or none where it is absent. */
export const cases = existsSync(index) ? JSON.parse(readFileSync(index, 'utf8')) : [];

/** A need is `docker`, `corpus`, `image:` or `native:<key of IMAGES>`, or a program's name or absolute path. */
export function has(need: string): boolean {
  const images = inject('images');
  if (need === 'docker') return images !== null;
  if (need === 'corpus') return existsSync(index);
  if (need.startsWith('image:')) return images?.includes(IMAGES[need.slice('image:'.length)]) ?? false;
  if (need.startsWith('native:')) return inject('natives').includes(need.slice('native:'.length));
  return process.env.PATH.split(delimiter).some((folder) => existsSync(resolve(folder, need)));
}

/** A suite that says what it lacks when it cannot run. In CI that is a failure, unless it lacks only the corpus. */
export function suite(title: string, needs: string[], body: () => void) {
  const missing = needs.filter((need) => !has(need));
  if (missing.length === 0) return describe(title, body);
  const name = `not run: needs ${missing.join(', ')}`;
  const required = process.env.CI && missing.some((need) => need !== 'corpus');
  return describe(title, () =>
    test.runIf(required)(name, () => {
      throw new Error(`"${title}" needs ${missing.join(', ')}. scripts/test-bench.sh provides them.`);
    }),
  );
}
