import { type History, type Migration, planWithHistory } from '../history.ts';
import type { Layout } from '../layout.ts';
import { runAsOneQuery, surveyFile } from '../part.ts';
import { inNumericOrder, type Naming, selectNumbered } from '../selection.ts';

const NAMING: Naming = { tool: 'golang-migrate', pattern: /^(\d+)_.*\.up\./, example: '1_name.up.sql' };
const DOWN = /^\d+_.*\.down\./;

const COLUMNS = '(version bigint NOT NULL PRIMARY KEY, dirty boolean NOT NULL)';
const HISTORY: History = {
  name: 'schema_migrations',
  definition: { postgres: COLUMNS, mysql: COLUMNS },
  select: (table) => `SELECT version - CASE WHEN dirty THEN 1 ELSE 0 END FROM ${table}`,
};

const setVersion = (table: string, version: bigint, dirty: boolean): string =>
  `DELETE FROM ${table}; INSERT INTO ${table} (version, dirty) VALUES (${version}, ${dirty})`;

export const golangMigrate: Layout = {
  recognises: ({ name }) => NAMING.pattern.test(name),
  accepts: ({ name }) => DOWN.test(name),
  async plan(entries, planning) {
    const candidates = entries.filter(({ name }) => !DOWN.test(name));
    const migrations: Migration[] = [];
    for (const { entry, version } of inNumericOrder(selectNumbered(candidates, NAMING, planning.reporter))) {
      migrations.push({
        entry,
        isApplied: (rows) => rows.some(([current]) => BigInt(current ?? -1) >= version),
        async load(table) {
          const part = await surveyFile(entry.path, planning);
          return {
            async run(session, task) {
              // A migration that reads or alters the table finds its own row there.
              await session.execute({ text: setVersion(table, version, true) });
              await runAsOneQuery(session, part, task);
            },
            record: setVersion(table, version, false),
          };
        },
      });
    }
    return planWithHistory(planning.engine, HISTORY, migrations);
  },
};
