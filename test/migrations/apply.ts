import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { engineNamed } from '../../src/engines/index.ts';
import { project } from '../support/project.ts';
import { quietTask, rows } from '../support/servers.ts';

export function sourcesIn(folder, paths = ['.']) {
  return paths.map((path) => resolve(folder, path)).map((path) => ({ path, isFolder: statSync(path).isDirectory() }));
}

/** Plans and runs `planInit`, `planMigrations` or `planFixtures`, with values laid over the database's spec. */
export async function runStep(planner, database, overrides, task = quietTask()) {
  const spec = { ...database.spec, ...overrides };
  const capability = await engineNamed(spec.engine)[planner === 'planFixtures' ? 'fixtures' : 'scripts']();
  const step = await capability[planner](spec, task.reporter);
  await step.run({ ...database, spec }, task);
  return task;
}

/** Plans and runs the migrations of a folder, or of a new one that holds `files`. */
export function migrate(database, files, { paths, task, ...overrides } = {}) {
  const directory = typeof files === 'string' ? files : project(files);
  const spec = { directory, migrations: sourcesIn(directory, paths), ...overrides };
  return runStep('planMigrations', database, spec, task);
}

/** The first value of each row. */
export async function column(database, sql) {
  return (await rows(database, sql)).map((row) => row[0]);
}

/** Matches a failure at a line of a file whose path ends in `name`. */
export function failureAt(name, line, words) {
  return {
    message: expect.stringMatching(words),
    place: { file: expect.stringMatching(`${name}$`), ...(line && { line }) },
  };
}
