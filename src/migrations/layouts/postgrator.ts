import { basename } from 'node:path';
import { digestOf, type History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import { BY_NAME, type Entry, type Layout, type Planning } from '../layout.ts';
import { surveyFile } from '../part.ts';
import { inNumericOrder, type Naming, selectNumbered } from '../selection.ts';
import { wholeFile } from '../whole-file.ts';

const NAMING: Naming = { tool: 'Postgrator', pattern: /^(\d+)\.do(?:\..*)?\.sql$/, example: '001.do.name.sql' };
const columns = (time: string): string => `(version BIGINT PRIMARY KEY, name TEXT, md5 TEXT, run_at ${time})`;
const HISTORY: History = {
  name: 'schemaversion',
  definition: { postgres: columns('TIMESTAMP WITH TIME ZONE'), mysql: columns('TIMESTAMP') },
  initialise: (table) => `INSERT INTO ${table} (version) VALUES (0)`,
  select: (table) => `SELECT version FROM ${table}`,
};

function planMigration(entry: Entry, version: bigint, planning: Planning): Migration {
  const name = planning.engine.dialect.quoteText(basename(entry.name, '.sql').split('.')[2] ?? '');
  return {
    entry,
    isApplied: (rows) => rows.some(([applied]) => BigInt(applied ?? 0) >= version),
    async load() {
      const row = `(version, name, md5, run_at) VALUES (${version}, ${name}, '${await digestOf(entry.path, 'md5')}', now())`;
      return wholeFile(await surveyFile(entry.path, planning), (table) => `INSERT INTO ${table} ${row}`, undefined);
    },
  };
}

export const postgrator: Layout = {
  recognises: ({ name }) => (NAMING.pattern.test(name) ? BY_NAME : undefined),
  runs: ({ name }) => NAMING.pattern.test(name),

  plan(entries, planning) {
    const files = inNumericOrder(selectNumbered(entries, NAMING, planning.reporter));
    return planInOrder(
      { history: HISTORY },
      files.map(({ entry, version }) => planMigration(entry, version, planning)),
      planning,
    );
  },
};
