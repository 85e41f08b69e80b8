import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Failure } from '../../base/errors.ts';
import type { DialectName } from '../../sql/dialect.ts';
import { isSqlFile } from '../../sql/script-file.ts';
import { countLines } from '../../text/lines.ts';
import { readWholeText } from '../../text/read.ts';
import { digestOf, type History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { BY_NAME } from '../layout.ts';
import { surveyFile } from '../part.ts';
import { ascending, refuseDuplicates, warnSkipped } from '../selection.ts';
import { runAsOneQuery } from '../transactions.ts';

const SCRIPT = 'migration.sql';
const PROVIDERS: Record<DialectName, RegExp> = { postgres: /^postgres/, mysql: /^mysql$/ };

const columns = (time: string, count: string): string => `(
  id VARCHAR(36) PRIMARY KEY NOT NULL,
  checksum VARCHAR(64) NOT NULL,
  finished_at ${time},
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at ${time},
  started_at ${time} NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
  applied_steps_count ${count} NOT NULL DEFAULT 0)`;

const HISTORY: History = {
  name: '_prisma_migrations',
  definition: {
    postgres: columns('TIMESTAMPTZ', 'INTEGER').replace('CURRENT_TIMESTAMP(3)', 'now()'),
    mysql: `${columns('DATETIME(3)', 'INTEGER UNSIGNED')} DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci`,
  },
  select: (table) => `SELECT migration_name FROM ${table} WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL`,
};

const nameOf = ({ path }: Entry): string => basename(dirname(path));
const lockOf = ({ path }: Entry): string => join(dirname(dirname(path)), 'migration_lock.toml');

async function checkProvider(file: string, dialect: DialectName): Promise<void> {
  const text = existsSync(file) ? await readWholeText(file, { keepBytes: () => true }) : '';
  const match = /^provider\s*=\s*"(\w+)"/m.exec(text);
  if (!match?.[1] || PROVIDERS[dialect].test(match[1])) return;
  throw new Failure(`These migrations were written for ${match[1]}, and this database speaks ${dialect}.`, {
    place: { file, line: 1 + countLines(text, 0, match.index) },
  });
}

function planMigration(entry: Entry, planning: Planning): Migration {
  const name = nameOf(entry);
  return {
    entry,
    isApplied: (rows) => rows.some(([applied]) => applied === name),
    async load() {
      const part = await surveyFile(entry.path, planning);
      const values = `'${randomUUID()}', '${await digestOf(entry.path, 'sha256')}', ${planning.engine.dialect.quoteText(name)}`;
      const record = (table: string): string => `INSERT INTO ${table}
        (id, checksum, migration_name, started_at, finished_at, applied_steps_count)
        VALUES (${values}, CURRENT_TIMESTAMP(3), CURRENT_TIMESTAMP(3), 1)`;
      return { parts: [part], run: (session, table, task) => runAsOneQuery(session, part, task, record(table)) };
    },
  };
}

export const prisma: Layout = {
  recognises: (entry) =>
    entry.name === SCRIPT && (/^\d/.test(nameOf(entry)) || existsSync(lockOf(entry))) ? BY_NAME : undefined,
  runs: ({ name }) => name === SCRIPT,
  accepts: ({ name }) => name === SCRIPT,
  async plan(entries, planning) {
    const files: { entry: Entry; name: string }[] = [];
    for (const entry of entries) {
      if (entry.name === SCRIPT) files.push({ entry, name: nameOf(entry) });
      else if (isSqlFile(entry.name)) warnSkipped(entry, `Prisma runs only NAME/${SCRIPT}`, planning.reporter);
    }
    files.sort((a, b) => ascending(a.name, b.name));
    refuseDuplicates(files, ({ name }) => `the name ${name}`);
    for (const lock of new Set(files.map(({ entry }) => lockOf(entry)))) {
      await checkProvider(lock, planning.engine.dialect.name);
    }
    const migrations = files.map(({ entry }) => planMigration(entry, planning));
    return planInOrder({ history: HISTORY }, migrations, planning);
  },
};
