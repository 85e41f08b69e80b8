import { runQuery } from '../../sql/query.ts';
import type { Queries } from '../capabilities.ts';
import { sqlEngine } from './session.ts';

export const queries: Queries = {
  query: (database, text, task) => runQuery(sqlEngine, database, text, task),
};
