import { readHead } from '../../text/read.ts';
import { digestOf } from '../history.ts';
import { type Migration, planInOrder, type Tool } from '../in-order.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { surveyFile } from '../part.ts';
import { crateIn } from '../project.ts';
import { inNumericOrder, type Naming, selectNumbered } from '../selection.ts';
import { wholeFile } from '../whole-file.ts';

const NAMING: Naming = { tool: 'sqlx', pattern: /^(\d+)_.*(?<!\.down)\.sql$/, example: '20240131120000_name.sql' };
const ADVICE = 'Make `-- no-transaction` the first line of this file.';

const columns = (time: string, bytes: string): string => `(
  version BIGINT PRIMARY KEY, description TEXT NOT NULL, installed_on ${time} NOT NULL DEFAULT now(),
  success BOOLEAN NOT NULL, checksum ${bytes} NOT NULL, execution_time BIGINT NOT NULL)`;
const TOOL: Tool = {
  history: {
    name: '_sqlx_migrations',
    definition: { postgres: columns('TIMESTAMPTZ', 'BYTEA'), mysql: columns('TIMESTAMP', 'BLOB') },
    select: (table) => `SELECT version FROM ${table} WHERE success`,
  },
  prelude: {
    postgres: "SET TIME ZONE 'UTC'",
    mysql: "SET sql_mode = CONCAT(@@sql_mode, ',PIPES_AS_CONCAT,NO_ENGINE_SUBSTITUTION'), time_zone = '+00:00'",
  },
};

function planMigration(entry: Entry, version: bigint, planning: Planning): Migration {
  const { dialect } = planning.engine;
  const description = entry.name.replace(/^\d+_|(?:\.up)?\.sql$/g, '').replaceAll('_', ' ');
  return {
    entry,
    isApplied: (rows) => rows.some(([applied]) => applied === String(version)),
    async load() {
      const digest = await digestOf(entry.path, 'sha384');
      const checksum = { postgres: `pg_catalog.decode('${digest}', 'hex')`, mysql: `X'${digest}'` }[dialect.name];
      const record = (
        table: string,
      ): string => `INSERT INTO ${table} (version, description, success, checksum, execution_time)
        VALUES (${version}, ${dialect.quoteText(description)}, true, ${checksum}, 0)`;
      const bare = (await readHead(entry.path)).startsWith('-- no-transaction');
      return wholeFile(await surveyFile(entry.path, planning), record, bare ? undefined : ADVICE);
    },
  };
}

export const sqlx: Layout = {
  runs: ({ name, relative }) => name === relative && name.endsWith('.up.sql'),
  suspects({ name }, project) {
    const manifest = NAMING.pattern.test(name) && crateIn(project, 'sqlx');
    return manifest ? `${manifest} depends on sqlx` : undefined;
  },

  plan(entries, planning) {
    const files = inNumericOrder(selectNumbered(entries, NAMING, planning.reporter));
    return planInOrder(
      TOOL,
      files.map(({ entry, version }) => planMigration(entry, version, planning)),
      planning,
    );
  },
};
