import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readBytes } from '../../text/bytes.ts';
import { cannotRun } from '../foreign.ts';
import type { History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { surveyFile } from '../part.ts';
import { search } from '../search.ts';
import { ascending, type Naming, refuseDuplicates, selectNumbered } from '../selection.ts';
import { runInTransaction, runOneByOne } from '../transactions.ts';

const NAMING: Naming = { tool: 'Atlas', pattern: /^([^_]+?)(?:_.*)?\.sql$/, example: '20240131120000_name.sql' };
const ADVICE = 'Make `-- atlas:txmode none` the first line of this file.';
/** Atlas also keeps its sum beside files that it wrote for another tool to apply. */
const OF_ANOTHER_TOOL = /\.(?:up|down)\.sql$|^[VUBR].*__/;
const DIRECTIVES = [
  /^-- atlas:txmode none\b/m,
  /^-- atlas:checkpoint\b/m,
  /atlas:sum ignore/,
  /^-- atlas:(?:txtar|delimiter)\b/m,
];

const columns = (text: string, long: string, time: string, json: string, type: string): string => `(
  version ${text} NOT NULL PRIMARY KEY, description ${text} NOT NULL, type ${type} NOT NULL DEFAULT 2,
  applied bigint NOT NULL DEFAULT 0, total bigint NOT NULL DEFAULT 0, executed_at ${time} NOT NULL,
  execution_time bigint NOT NULL, error ${long} NULL, error_stmt ${long} NULL, hash ${text} NOT NULL,
  partial_hashes ${json} NULL, operator_version ${text} NOT NULL)`;
const HISTORY: History = {
  name: 'atlas_schema_revisions',
  // As for a URL without a search_path, such as the exported one.
  schema: { postgres: 'atlas_schema_revisions' },
  definition: {
    postgres: columns('varchar', 'text', 'timestamptz', 'jsonb', 'bigint'),
    mysql: `${columns('varchar(255)', 'longtext', 'timestamp', 'json', 'bigint unsigned')} CHARSET utf8mb4 COLLATE utf8mb4_bin`,
  },
  select: (table) => `SELECT version FROM ${table} WHERE applied = total`,
};

const sumOf = ({ path }: Entry): string => join(dirname(path), 'atlas.sum');

function planMigration(entry: Entry, version: string, hash: string, bare: boolean, planning: Planning): Migration {
  const description = /_(.*)\.sql$/.exec(entry.name)?.[1] ?? '';
  const texts = [version, description, hash].map(planning.engine.dialect.quoteText);
  return {
    entry,
    values: { [`hash ${version}`]: hash },
    isApplied: (rows) => rows.some(([applied]) => (applied ?? '') >= version),
    async load() {
      const part = await surveyFile(entry.path, planning);
      const record = (table: string): string => `
        INSERT INTO ${table} (version, description, hash, applied, total, executed_at, execution_time, operator_version)
        VALUES (${texts.join(', ')}, ${part.count}, ${part.count}, now(), 0, 'dbrig')`;
      return {
        parts: [part],
        async run(session, table, task) {
          if (!bare) return runInTransaction(session, [part], task, { advice: ADVICE, record: record(table) });
          await runOneByOne(session, part, task);
          await session.execute({ text: record(table) });
        },
      };
    },
  };
}

export const atlas: Layout = {
  runs: ({ name, relative }) => name === relative && !OF_ANOTHER_TOOL.test(name),
  suspects: (entry) =>
    !OF_ANOTHER_TOOL.test(entry.name) && existsSync(sumOf(entry)) ? 'atlas.sum is beside it' : undefined,

  async plan(entries, planning) {
    const files = selectNumbered(entries, NAMING, planning.reporter).sort((a, b) =>
      ascending(a.entry.name, b.entry.name),
    );
    refuseDuplicates(files, ({ digits }) => `version ${digits}`);
    // Each file's hash covers all that come before it.
    const running = createHash('sha256');
    let migrations: Migration[] = [];
    for (const { entry, digits } of files) {
      const [bare, checkpoint, unsummed, other] = await search(entry, DIRECTIVES);
      if (other)
        throw cannotRun(
          `a file with \`${other.text}\``,
          { file: entry.path, line: other.line },
          'atlas migrate apply --url "$DATABASE_URL"',
        );
      running.update(entry.name);
      for await (const bytes of unsummed ? [] : readBytes(entry.path)) running.update(bytes);
      // A checkpoint holds the whole schema, so a new database starts from the last.
      if (checkpoint) migrations = [];
      migrations.push(planMigration(entry, digits, running.copy().digest('base64'), bare !== undefined, planning));
    }
    return planInOrder({ history: HISTORY }, migrations, planning);
  },
};
