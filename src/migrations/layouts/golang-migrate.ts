import type { History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import type { Layout } from '../layout.ts';
import { BY_NAME } from '../layout.ts';
import { surveyFile } from '../part.ts';
import { inNumericOrder, type Naming, selectNumbered } from '../selection.ts';
import { runAsOneQuery } from '../transactions.ts';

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
  suspects(entry, project) {
    if (!NAMING.pattern.test(entry.name)) return undefined;
    return project.declares(['go.mod'], /golang-migrate\/migrate/) ? 'go.mod requires golang-migrate' : BY_NAME;
  },
  runs: ({ name, relative }) => name === relative && NAMING.pattern.test(name),
  accepts: ({ name }) => DOWN.test(name),
  async plan(entries, planning) {
    const candidates = entries.filter(({ name }) => !DOWN.test(name));
    const migrations: Migration[] = [];
    for (const { entry, version } of inNumericOrder(selectNumbered(candidates, NAMING, planning.reporter))) {
      migrations.push({
        entry,
        isApplied: (rows) => rows.some(([current]) => BigInt(current ?? -1) >= version),
        async load() {
          const part = await surveyFile(entry.path, planning);
          return {
            parts: [part],
            async run(session, table, task) {
              // A migration that reads or alters the table finds its own row there.
              await session.execute({ text: setVersion(table, version, true) });
              await runAsOneQuery(session, part, task, setVersion(table, version, false));
            },
          };
        },
      });
    }
    return planInOrder({ history: HISTORY }, migrations, planning);
  },
};
