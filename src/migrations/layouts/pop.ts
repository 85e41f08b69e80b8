import { cannotRun } from '../foreign.ts';
import type { History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import type { Entry, Layout } from '../layout.ts';
import { surveyFile } from '../part.ts';
import { search } from '../search.ts';
import { ascending, type Naming, refuseDuplicates, selectNumbered } from '../selection.ts';
import { wholeFile } from '../whole-file.ts';

const NAMING: Naming = {
  tool: 'pop',
  pattern: /^(\d+)_[^.]+(?:\.[a-z0-9]+){0,2}\.up\.sql$/,
  example: '20240131120000_name.postgres.up.sql',
};
const DIALECT =
  /\.(postgres|postgresql|pg|pgx|mysql|mariadb|sqlite3?|cockroach|cockroachdb|crdb)(?:\.autocommit)?\.up\.sql$/;
/** For each engine, the best first. */
const NAMES: Record<string, string[]> = {
  postgres: ['postgres', 'postgresql', 'pg', 'pgx', ''],
  mysql: ['mysql', ''],
  mariadb: ['mariadb', 'mysql', ''],
};
const ADVICE = 'pop runs every migration in a transaction.';
const USUAL_DIGITS = 14;

/** Only Ory's fork of the migrator has room for longer versions, in a table of another shape. */
function historyFor(isFork: boolean): History {
  const columns = isFork
    ? '(version VARCHAR(48) NOT NULL, version_self INT NOT NULL DEFAULT 0)'
    : '(version VARCHAR(14) NOT NULL PRIMARY KEY)';
  return {
    name: 'schema_migration',
    definition: { postgres: columns, mysql: columns },
    initialise: (table, name, { quoteName }) =>
      `CREATE UNIQUE INDEX ${quoteName(`${name}_version_idx`)} ON ${table} (version)` +
      (isFork ? `; CREATE INDEX ${quoteName(`${name}_version_self_idx`)} ON ${table} (version_self)` : ''),
    select: (table) => `SELECT version FROM ${table}`,
  };
}

export const pop: Layout = {
  recognises: ({ name }) => (NAMING.pattern.test(name) && DIALECT.test(name) ? 'its name has a dialect' : undefined),
  accepts: ({ name }) => NAMING.pattern.test(name),
  runs: ({ name }) => NAMING.pattern.test(name),
  suspects: ({ name }, project) =>
    NAMING.pattern.test(name) && project.declares(['go.mod'], /(?:gobuffalo|ory)\/pop\b(?!.*indirect)/)
      ? 'go.mod requires pop'
      : undefined,

  async plan(entries, planning) {
    const rank = ({ name }: Entry): number => NAMES[planning.spec.engine]?.indexOf(DIALECT.exec(name)?.[1] ?? '') ?? -1;
    const suiting = selectNumbered(entries, NAMING, planning.reporter).filter(({ entry }) => rank(entry) !== -1);
    refuseDuplicates(
      suiting,
      ({ digits, entry }) => `version ${digits} for ${DIALECT.exec(entry.name)?.[1] ?? 'every engine'}`,
    );
    suiting.sort((a, b) => ascending(a.digits, b.digits) || rank(a.entry) - rank(b.entry));
    const files = suiting.filter(({ digits }, at) => digits !== suiting[at - 1]?.digits);
    const isFork = files.some(({ digits }) => digits.length > USUAL_DIGITS);
    const migrations: Migration[] = [];
    for (const { entry, digits } of files) {
      // pop runs each file as a Go template, its strings included.
      const [action] = await search(entry, [/\{\{-?\s*[.$a-z]/]);
      if (action) throw cannotRun('a template', { file: entry.path, line: action.line }, 'soda migrate up');
      const record = (table: string): string => `INSERT INTO ${table} (version) VALUES ('${digits}')`;
      migrations.push({
        entry,
        values: { fork: String(isFork) },
        isApplied: (rows) => rows.some(([applied]) => applied === digits),
        load: async () =>
          wholeFile(
            await surveyFile(entry.path, planning),
            record,
            entry.name.includes('.autocommit.') ? undefined : ADVICE,
          ),
      });
    }
    return planInOrder({ history: historyFor(isFork) }, migrations, planning);
  },
};
