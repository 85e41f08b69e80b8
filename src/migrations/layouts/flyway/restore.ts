import { Failure } from '../../../base/errors.ts';
import type { DialectName } from '../../../sql/dialect.ts';
import { type SqlSession, selectValue } from '../../../sql/session.ts';

/** What Flyway puts back before each script. The rest of the session stays. */
export interface Restoring {
  clearsVariables: boolean;
  /** The SQL that does it, for a session as it is now. */
  sql(session: SqlSession): Promise<string>;
}

const USER_VARIABLES = ['information_schema.user_variables', 'performance_schema.user_variables_by_thread'].map(
  (table) => `SELECT variable_name FROM ${table} WHERE variable_value IS NOT NULL`,
);

async function answers(session: SqlSession, text: string): Promise<boolean> {
  try {
    await session.execute({ text });
    return true;
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}

/** Each is given a session in which no script has run. */
export const RESTORING: Record<DialectName, (session: SqlSession, schema: string) => Promise<Restoring>> = {
  async postgres(session, schema) {
    const { quoteName, quoteText } = session.dialect;
    const path = (await selectValue(session, 'SHOW search_path')) ?? '';
    const leads = path === schema || path.startsWith(`${schema},`);
    const restored = quoteText(leads ? path : `${quoteName(schema)},${path}`);
    const text = `RESET ROLE; SELECT pg_catalog.set_config('search_path', ${restored}, false)`;
    return { clearsVariables: false, sql: async () => text };
  },
  async mysql(session, schema) {
    const { quoteName } = session.dialect;
    let listing: string | undefined;
    for (const text of USER_VARIABLES) if (!listing && (await answers(session, text))) listing = text;
    const checks = ['foreign_key_checks', 'sql_safe_updates'].map((name) => `${name} = @@GLOBAL.${name}`);
    return {
      clearsVariables: listing !== undefined,
      async sql(used) {
        const [variables] = listing ? await used.execute({ text: listing }) : [];
        const cleared = variables?.rows.map(([name]) => `@${quoteName(name ?? '')} = NULL`) ?? [];
        return `USE ${quoteName(schema)}; SET ${[...checks, ...cleared].join(', ')}`;
      },
    };
  },
};
