import type { DataSets } from '../data-sets.ts';
import { requiredFiles } from '../files.ts';
import type { WithTables } from './session.ts';

/** The three commands, for any engine that has tables. */
export function tableDataSets(withTables: WithTables): DataSets {
  return {
    async load(database, sources, options, task) {
      const files = requiredFiles(sources, options.reading, task.reporter);
      const { loadFiles } = await import('./load.ts');
      return withTables(database, task.signal, (session) => loadFiles(session, files, options, task));
    },

    async verify(database, sources, options, task) {
      const files = requiredFiles(sources, options.reading, task.reporter);
      const { verifyFiles } = await import('./verify.ts');
      return withTables(database, task.signal, (session) => verifyFiles(session, files, options, task));
    },

    async export(database, options, task) {
      const { exportTables } = await import('./export.ts');
      return withTables(database, task.signal, (session) => exportTables(session, options, task));
    },
  };
}
