import { basename, dirname, join } from 'node:path';
import { describeError } from '../../src/base/errors.ts';
import { resolveSources } from '../../src/config/sources.ts';
import { formatDifferences } from '../../src/datasets/differences.ts';
import { engineNamed } from '../../src/engines/index.ts';
import { project } from '../support/project.ts';
import { quietTask, rows } from '../support/servers.ts';

/** Rejects with the error as a user reads it, less the folder. */
async function within(folder: string, work) {
  try {
    return await work();
  } catch (error) {
    throw new Error(describeError(error).replaceAll(`${folder}/`, ''), { cause: error });
  }
}

/** Creates a schema, and gives the three commands on it. Files are contents by name, or a path. */
export async function withSchema(database, schema: string) {
  const engine = engineNamed(database.spec.engine);
  const dataSets = await engine.dataSets();
  const task = quietTask();
  if (schema) await rows(database, schema);

  async function onFiles(files, work) {
    const directory = typeof files === 'string' ? dirname(files) : project(files);
    const names = typeof files === 'string' ? [basename(files)] : Object.keys(files);
    const sources = await resolveSources('fixtures', names, { directory, place: undefined });
    return within(directory, () => work(sources, directory));
  }

  return {
    database,
    task,
    /** Rows as lines, with `|` between values. */
    select: async (sql) => (await rows(database, sql)).map((row) => row.map((value) => value ?? 'NULL').join('|')),
    load: (files, mode = 'clean-insert', reading = {}) =>
      onFiles(files, (sources) => dataSets.load(database, sources, { mode, reading }, task)),
    seed: (files) =>
      onFiles(files, async (fixtures) => {
        const step = await (await engine.fixtures()).planFixtures({ ...database.spec, fixtures }, task.reporter);
        await step.run(database, task);
      }),
    /** The report, which is empty when nothing differs. */
    verify: (files, options = {}) =>
      onFiles(files, async (sources, directory) => {
        const { differences } = await dataSets.verify(database, sources, { reading: {}, ...options }, task);
        return formatDifferences(differences).replaceAll(`${directory}/`, '');
      }),
    /** Resolves to the folder, which has one file if `file` names it. */
    async export(format, { selections = [], file = '', reading = {}, folder = project() } = {}) {
      const destination = file ? { file: join(folder, file) } : { folder };
      await within(folder, () => dataSets.export(database, { selections, format, destination, reading }, task));
      return folder;
    },
  };
}
