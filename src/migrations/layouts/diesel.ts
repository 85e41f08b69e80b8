import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSqlFile } from '../../sql/script-file.ts';
import { type Migration, planInOrder, type Tool } from '../in-order.ts';
import { BY_NAME, type Entry, type Layout } from '../layout.ts';
import { readSettingsFile, surveyFile } from '../part.ts';
import { crateIn } from '../project.ts';
import { ascending, refuseDuplicates, warnSkipped } from '../selection.ts';
import { wholeFile } from '../whole-file.ts';

const SCRIPT = 'up.sql';
const ADVICE = 'Put `run_in_transaction = false` in a metadata.toml beside this file.';
const COLUMNS = '(version VARCHAR(50) PRIMARY KEY NOT NULL, run_on TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP)';
const TOOL: Tool = {
  history: {
    name: '__diesel_schema_migrations',
    definition: { postgres: COLUMNS, mysql: COLUMNS },
    select: (table) => `SELECT version FROM ${table}`,
  },
  prelude: {
    postgres: "SET TIME ZONE 'UTC'",
    mysql: "SET sql_mode = CONCAT(@@sql_mode, ',PIPES_AS_CONCAT'), time_zone = '+00:00'",
  },
};

const nameOf = ({ path }: Entry): string => basename(dirname(path));

export const diesel: Layout = {
  runs: ({ name }) => name === SCRIPT,
  accepts: ({ name }) => name === SCRIPT,
  suspects(entry, project) {
    if (entry.name !== SCRIPT) return undefined;
    if (project.declares(['diesel.toml'], /^/)) return 'the project has a diesel.toml';
    const manifest = crateIn(project, 'diesel') ?? crateIn(project, 'diesel_migrations');
    if (manifest) return `${manifest} depends on diesel`;
    return /^(?:\d{4}-\d\d-\d\d-\d{6}[_-]|0+_diesel_initial_setup$)/.test(nameOf(entry)) ? BY_NAME : undefined;
  },

  async plan(entries, planning) {
    const files: { entry: Entry; version: string }[] = [];
    for (const entry of entries) {
      if (entry.name === SCRIPT) files.push({ entry, version: nameOf(entry).replace(/_.*|-/g, '') });
      else if (isSqlFile(entry.name)) warnSkipped(entry, `Diesel runs only NAME/${SCRIPT}`, planning.reporter);
    }
    files.sort((a, b) => ascending(a.version, b.version));
    refuseDuplicates(files, ({ version }) => `version ${version}`);
    const migrations: Migration[] = [];
    for (const { entry, version } of files) {
      const metadata = join(dirname(entry.path), 'metadata.toml');
      const bare =
        existsSync(metadata) && /^\s*run_in_transaction\s*=\s*false/m.test(await readSettingsFile(metadata, planning));
      const record = (table: string): string =>
        `INSERT INTO ${table} (version) VALUES (${planning.engine.dialect.quoteText(version)})`;
      migrations.push({
        entry,
        values: bare ? { [`no transaction ${version}`]: 'true' } : {},
        isApplied: (rows) => rows.some(([applied]) => applied === version),
        load: async () => wholeFile(await surveyFile(entry.path, planning), record, bare ? undefined : ADVICE),
      });
    }
    return planInOrder(TOOL, migrations, planning);
  },
};
