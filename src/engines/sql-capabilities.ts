import type { WithTables } from '../datasets/tables/session.ts';
import type { SqlEngine } from '../sql/session.ts';
import type { Engine } from './engine.ts';

type SqlCapabilities = Required<Pick<Engine, 'scripts' | 'fixtures' | 'queries' | 'dataSets'>>;

/** The capabilities that every SQL engine has in the same way, given its sessions for scripts and for tables. */
export function sqlCapabilities(
  loadSession: () => Promise<{ sqlEngine: SqlEngine }>,
  loadTables: () => Promise<{ withTables: WithTables }>,
): SqlCapabilities {
  const withTables: WithTables = async (...args) => (await loadTables()).withTables(...args);
  return {
    async scripts() {
      const [{ sqlEngine }, { planInit, planMigrations }] = await Promise.all([
        loadSession(),
        import('../migrations/plan.ts'),
      ]);
      return {
        planInit: (spec, reporter) => planInit(sqlEngine, spec, reporter),
        planMigrations: (spec, reporter) => planMigrations(sqlEngine, spec, reporter),
      };
    },
    async fixtures() {
      const [{ sqlEngine }, { planFixtures }] = await Promise.all([
        loadSession(),
        import('../datasets/tables/plan.ts'),
      ]);
      return { planFixtures: (spec, reporter) => planFixtures(sqlEngine, withTables, spec, reporter) };
    },
    async queries() {
      const [{ sqlEngine }, { runQuery }] = await Promise.all([loadSession(), import('../sql/query.ts')]);
      return { query: (database, text, task) => runQuery(sqlEngine, database, text, task) };
    },
    dataSets: async () => (await import('../datasets/tables/data-sets.ts')).tableDataSets(withTables),
  };
}
