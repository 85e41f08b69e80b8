import type { Dialect, DialectName } from '../../sql/dialect.ts';
import type { SqlSession } from '../../sql/session.ts';
import POSTGRES_STATE from './postgres-state.sql';

const CHANGING =
  /^(?:timestamp|pseudo_thread_id|rand_seed\d|last_insert_id|identity|(?:warning|error)_count|statement_id|last_gtid|gtid_\w+)$/;

const QUERIES: Record<DialectName, (variables: string[], dialect: Dialect) => string[]> = {
  postgres: (variables, { quoteText }) => [
    POSTGRES_STATE,
    ...variables.map((name) => `SELECT '', pg_catalog.current_setting(${quoteText(name.replaceAll('"', ''))}, true)`),
  ],
  mysql: (variables) => [
    'SHOW SESSION VARIABLES',
    `SELECT '', DATABASE()${variables.map((name) => `, HEX(${name})`).join('')}`,
  ],
};

/** All that a server tells of a session's state, in a form that can be compared with another session's. */
export async function stateOf(session: SqlSession, variables: Set<string>): Promise<string> {
  const { dialect } = session;
  const results = await session.execute({ text: QUERIES[dialect.name]([...variables], dialect).join(';\n') });
  return JSON.stringify(results.map(({ rows }) => rows.filter(([name]) => !CHANGING.test(name ?? ''))));
}
