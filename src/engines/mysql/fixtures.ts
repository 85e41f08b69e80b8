import { tableDataSets } from '../../datasets/tables/data-sets.ts';
import { planFixtures } from '../../datasets/tables/plan.ts';
import type { WithTables } from '../../datasets/tables/session.ts';
import type { Fixtures } from '../capabilities.ts';
import { sqlEngine } from './session.ts';

const withTables: WithTables = async (...args) => (await import('./tables/session.ts')).withTables(...args);

export const fixtures: Fixtures = {
  planFixtures: (spec, reporter) => planFixtures(sqlEngine, withTables, spec, reporter),
};

export const dataSets = tableDataSets(withTables);
