import { Failure } from '../../base/errors.ts';
import { toLineFeeds } from '../../text/lines.ts';
import type { History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { readAsWritten, type Section, surveySections } from '../part.ts';
import { ascending, type Naming, refuseDuplicates, selectNumbered } from '../selection.ts';
import { runAsOneQuery, runInTransaction, runOneByOne } from '../transactions.ts';

const NAMING: Naming = { tool: 'sql-migrate', pattern: /^(\d*).*\.sql$/, example: '1_name.sql' };
const ADVICE = 'Write the marker as `-- +migrate Up notransaction`.';
const HISTORY: History = {
  name: 'gorp_migrations',
  definition: {
    postgres: '(id text NOT NULL PRIMARY KEY, applied_at timestamp with time zone)',
    mysql: '(id varchar(255) NOT NULL PRIMARY KEY, applied_at datetime) ENGINE = InnoDB CHARSET = UTF8',
  },
  select: (table) => `SELECT id FROM ${table}`,
};

interface Parsed {
  sections: (Section & { isBlock: boolean })[];
  transaction: boolean;
}

export function parseSqlMigrate(file: string, text: string): Parsed {
  const parsed: Parsed = { sections: [], transaction: true };
  let direction: string | undefined;
  let block: number | undefined;
  for (const [index, content] of text.split('\n').entries()) {
    const [, command, options = ''] = /^-- \+migrate\s+(\S+)(.*)/.exec(content) ?? [];
    const section = direction === 'Up' ? parsed.sections.at(-1) : undefined;
    if (command === undefined) {
      // The tool drops these lines, even from a routine's body.
      if (section) section.text += content.startsWith('-- ') ? (block ? '' : '\n') : `${content}\n`;
      continue;
    }
    if (command === 'Up' || command === 'Down') direction = command;
    if (command === 'Up' && /\bnotransaction\b/.test(options)) parsed.transaction = false;
    if (command.startsWith('Statement')) block = command === 'StatementBegin' ? index + 1 : undefined;
    if (direction === 'Up') parsed.sections.push({ text: '', line: index + 2, isBlock: block !== undefined });
  }
  if (block)
    throw new Failure('This `-- +migrate StatementBegin` has no StatementEnd.', { place: { file, line: block } });
  if (!direction)
    throw new Failure('sql-migrate needs a `-- +migrate Up` line in every migration.', { place: { file } });
  return parsed;
}

async function planMigration(entry: Entry, planning: Planning): Promise<Migration> {
  const source = await readAsWritten(entry, planning);
  const { sections, transaction } = parseSqlMigrate(entry.path, toLineFeeds(source.text));
  return {
    entry,
    isApplied: (rows) => rows.some(([id]) => id === entry.name),
    async load() {
      const parts = await surveySections(source, sections, planning);
      return {
        parts,
        async run(session, table, task) {
          const record = `INSERT INTO ${table} (id, applied_at) VALUES (${session.dialect.quoteText(entry.name)}, now())`;
          if (transaction) return runInTransaction(session, parts, task, { advice: ADVICE, record });
          for (const part of parts) await (part.isBlock ? runAsOneQuery : runOneByOne)(session, part, task);
          await session.execute({ text: record });
        },
      };
    },
  };
}

export const sqlMigrate: Layout = {
  marker: /^-- \+migrate\s+(?:Up|Down)\b/m,
  runs: ({ name, relative }) => name === relative,

  async plan(entries, planning) {
    // Names without a number come last.
    const rank = ({ digits }: { digits: string }): bigint => BigInt(digits || '9'.repeat(30));
    const files = selectNumbered(entries, NAMING, planning.reporter);
    files.sort((a, b) => ascending(rank(a), rank(b)) || ascending(a.entry.name, b.entry.name));
    refuseDuplicates(files, ({ entry }) => `the name ${entry.name}`);
    const migrations: Migration[] = [];
    for (const { entry } of files) migrations.push(await planMigration(entry, planning));
    return planInOrder({ history: HISTORY }, migrations, planning);
  },
};
