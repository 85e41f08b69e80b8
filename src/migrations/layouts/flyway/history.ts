import type { Dialect } from '../../../sql/dialect.ts';
import type { Rows } from '../../../sql/session.ts';
import type { History } from '../../history.ts';
import { compareVersions } from './names.ts';
import type { FlywayScript } from './script.ts';

const COLUMNS = `(
  installed_rank INT NOT NULL,
  version VARCHAR(50),
  description VARCHAR(200) NOT NULL,
  type VARCHAR(20) NOT NULL,
  script VARCHAR(1000) NOT NULL,
  checksum INTEGER,
  installed_by VARCHAR(100) NOT NULL,
  installed_on TIMESTAMP NOT NULL DEFAULT now(),
  execution_time INTEGER NOT NULL,
  success BOOLEAN NOT NULL`;

export const HISTORY: History = {
  name: 'flyway_schema_history',
  definition: { postgres: `${COLUMNS})`, mysql: `${COLUMNS}, PRIMARY KEY (installed_rank))` },
  initialise(table, name, { name: dialect, quoteName }) {
    const key = `ALTER TABLE ${table} ADD CONSTRAINT ${quoteName(`${name}_pk`)} PRIMARY KEY (installed_rank);`;
    return `${{ postgres: key, mysql: '' }[dialect]} CREATE INDEX ${quoteName(`${name}_s_idx`)} ON ${table} (success)`;
  },
  select: (table) => `SELECT version, type, description, checksum FROM ${table} WHERE success ORDER BY installed_rank`,
};

const shorten = (description: string): string =>
  description.length > 200 ? `${description.slice(0, 197)}...` : description;

function isApplied({ version, description, checksum }: FlywayScript, rows: Rows['rows']): boolean {
  if (!version) return rows.findLast((row) => !row[0] && row[2] === shorten(description))?.[3] === String(checksum);
  return rows.some(([applied, type]) => {
    const order = applied ? compareVersions(version, applied) : 1;
    return order === 0 || (order < 0 && type?.endsWith('BASELINE'));
  });
}

/** What is left to run. A baseline migration replaces the versions up to its own, but only in a new database. */
export function pendingOf(migrations: FlywayScript[], rows: Rows['rows']): FlywayScript[] {
  const baseline = rows.some(([version]) => version) ? undefined : migrations.find(({ prefix }) => prefix === 'B');
  return migrations.filter((script) => {
    if (script.prefix === 'B') return script === baseline;
    const replaced = baseline && script.version && compareVersions(script.version, baseline.version) <= 0;
    return !replaced && !isApplied(script, rows);
  });
}

export function record(
  { quoteText }: Dialect,
  table: string,
  { entry, prefix, version, description, checksum }: FlywayScript,
  user: string,
  milliseconds: number,
): string {
  const texts = [shorten(description), prefix === 'B' ? 'SQL_BASELINE' : 'SQL', entry.relative, user].map(quoteText);
  return `INSERT INTO ${table}
    (installed_rank, version, description, type, script, installed_by, checksum, execution_time, success)
    SELECT COALESCE(MAX(installed_rank), 0) + 1, ${version ? quoteText(version) : 'NULL'}, ${texts.join(', ')},
      ${checksum}, ${Math.round(milliseconds)}, true
    FROM ${table}`;
}
