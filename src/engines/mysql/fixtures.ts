import { planFixtures } from '../../datasets/tables/plan.ts';
import type { Fixtures } from '../capabilities.ts';
import { sqlEngine } from './session.ts';

export const fixtures: Fixtures = {
  planFixtures: (spec, reporter) => planFixtures(sqlEngine, spec, reporter),
};
