import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { scripts as mysql } from '../../src/engines/mysql/scripts.ts';
import { scripts as postgres } from '../../src/engines/postgres/scripts.ts';
import { project } from '../support/project.ts';
import { quietTask, rows } from '../support/servers.ts';

export function sourcesIn(folder, paths = ['.']) {
  return paths.map((path) => resolve(folder, path)).map((path) => ({ path, isFolder: statSync(path).isDirectory() }));
}

export const scriptsOf = (engine) => (engine === 'postgres' ? postgres : mysql);

/** Plans and runs the migrations of a folder, or of a new one that holds `files`. */
export async function migrate(database, files, { paths, ...overrides } = {}) {
  const directory = typeof files === 'string' ? files : project(files);
  const spec = { ...database.spec, directory, migrations: sourcesIn(directory, paths), ...overrides };
  const task = quietTask();
  const step = await scriptsOf(spec.engine).planMigrations(spec, task.reporter);
  await step.run({ ...database, spec }, task);
  return task;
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
