import { Failure } from '../../base/errors.ts';
import type { History } from '../history.ts';
import { type Migration, planInOrder } from '../in-order.ts';
import type { Layout, Planning } from '../layout.ts';
import { readAsWritten, type Section, surveySections } from '../part.ts';
import { ascending, type Naming, type Numbered, refuseDuplicates, selectNumbered } from '../selection.ts';
import { runAsOneQuery, runInTransaction } from '../transactions.ts';

const NAMING: Naming = { tool: 'dbmate', pattern: /^(\d+).*\.sql$/, example: '20240131120000_name.sql' };
const MARKER = /^--[ \t]*migrate:(up|down)(?=\s|$)/m;
const ADVICE = 'Write the marker as `-- migrate:up transaction:false`.';

const HISTORY: History = {
  name: 'schema_migrations',
  definition: { postgres: '(version varchar PRIMARY KEY)', mysql: '(version varchar(128) PRIMARY KEY)' },
  select: (table) => `SELECT version FROM ${table}`,
};

export interface UpSection extends Section {
  transaction: boolean;
}

export function upSections(file: string, text: string): UpSection[] {
  const sections: UpSection[] = [];
  const fault = (message: string, line?: number): Failure => new Failure(message, { place: { file, line } });
  let open: UpSection | undefined;
  for (const [index, content] of text.split('\n').entries()) {
    const direction = MARKER.exec(content)?.[1];
    if (direction === 'up') {
      if (open) break;
      open = { text: '', line: index + 2, transaction: !/\stransaction:false(?:\s|$)/.test(content) };
      sections.push(open);
    } else if (direction === 'down') {
      if (!open) throw fault('dbmate needs a `-- migrate:up` before each `-- migrate:down`.', index + 1);
      open = undefined;
    } else if (open) {
      open.text += `${content}\n`;
    } else if (sections.length === 0 && !/^\s*(?:--|$)/.test(content)) {
      throw fault('dbmate needs `-- migrate:up` before the first statement.', index + 1);
    }
  }
  if (open) throw fault('dbmate needs a `-- migrate:down` after this section, even an empty one.', open.line - 1);
  if (sections.length === 0) throw fault('dbmate needs a `-- migrate:up` line in every migration.');
  return sections;
}

async function planMigration({ entry, digits }: Numbered, planning: Planning): Promise<Migration> {
  const source = await readAsWritten(entry, planning);
  const sections = upSections(entry.path, source.text);
  return {
    entry,
    isApplied: (rows) => rows.some(([version]) => version === digits),
    async load() {
      const parts = await surveySections(source, sections, planning);
      return {
        parts,
        async run(session, table, task) {
          for (const part of parts) {
            const record = part === parts.at(-1) ? `INSERT INTO ${table} (version) VALUES ('${digits}')` : undefined;
            if (part.transaction) await runInTransaction(session, [part], task, { advice: ADVICE, record });
            else await runAsOneQuery(session, part, task, record);
          }
        },
      };
    },
  };
}

export const dbmate: Layout = {
  runs: ({ name, relative }) => name === relative && NAMING.pattern.test(name),
  marker: MARKER,
  async plan(entries, planning) {
    const files = selectNumbered(entries, NAMING, planning.reporter);
    files.sort((a, b) => ascending(a.entry.name, b.entry.name));
    refuseDuplicates(files, ({ digits }) => `version ${digits}`);
    const migrations: Migration[] = [];
    for (const file of files) migrations.push(await planMigration(file, planning));
    return planInOrder({ history: HISTORY }, migrations, planning);
  },
};
