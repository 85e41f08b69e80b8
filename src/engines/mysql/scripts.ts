import { planInit, planMigrations } from '../../migrations/plan.ts';
import type { Scripts } from '../capabilities.ts';
import { sqlEngine } from './session.ts';

export const scripts: Scripts = {
  planInit: (spec, reporter) => planInit(sqlEngine, spec, reporter),
  planMigrations: (spec, reporter) => planMigrations(sqlEngine, spec, reporter),
};
