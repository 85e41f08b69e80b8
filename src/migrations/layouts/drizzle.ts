import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { displayPath, Failure, messageOf } from '../../base/errors.ts';
import type { DialectName } from '../../sql/dialect.ts';
import { isSqlFile } from '../../sql/script-file.ts';
import { countLines } from '../../text/lines.ts';
import { digestOf, type History } from '../history.ts';
import { type Migration, planInOrder, type Tool, type Work } from '../in-order.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { readAsWritten, readSettingsFile, type Section, surveySections } from '../part.ts';
import { refuseDuplicates, warnSkipped } from '../selection.ts';
import { runInSharedTransaction } from '../transactions.ts';

const BREAKPOINT = '--> statement-breakpoint';
const DIALECTS: Record<DialectName, RegExp> = { postgres: /^(?:pg|postgresql)$/, mysql: /^mysql/ };
const ADVICE = 'Drizzle runs every migration in a transaction.';

const COLUMNS = '(id serial PRIMARY KEY, hash text NOT NULL, created_at bigint)';
const HISTORY: History = {
  name: '__drizzle_migrations',
  schema: { postgres: 'drizzle' },
  definition: { postgres: COLUMNS, mysql: COLUMNS },
  select: (table) => `SELECT created_at FROM ${table}`,
};

const TOOL: Tool = { history: HISTORY, sharesTransaction: true };

interface JournalEntry {
  tag: string;
  when: number;
}

const journalOf = ({ path }: Entry): string => join(dirname(path), 'meta', '_journal.json');

function parseJson(file: string, text: string): { dialect?: unknown; entries?: unknown } | null {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position === undefined ? undefined : 1 + countLines(text, 0, Number(position));
    throw new Failure(`This is not valid JSON: ${messageOf(error)}.`, { place: { file, line }, cause: error });
  }
}

async function readJournal(file: string, planning: Planning): Promise<JournalEntry[]> {
  const text = await readSettingsFile(file, planning);
  const { dialect, entries } = parseJson(file, text) ?? {};
  const fault = (message: string, near = ''): Failure =>
    new Failure(message, { place: { file, line: 1 + countLines(text, 0, Math.max(0, text.indexOf(near))) } });
  const spoken = planning.engine.dialect.name;
  if (typeof dialect === 'string' && !DIALECTS[spoken].test(dialect)) {
    throw fault(`These migrations were written for ${dialect}, and this database speaks ${spoken}.`, '"dialect"');
  }
  if (!Array.isArray(entries)) throw fault('This journal has no list of "entries".');
  for (const [index, entry] of entries.entries()) {
    if (typeof entry?.tag !== 'string' || !Number.isSafeInteger(entry.when)) {
      throw fault(`Entry ${index + 1} of this journal needs a "tag" and a whole number as "when".`, `"${entry?.tag}"`);
    }
    const script = join(dirname(file), '..', `${entry.tag}.sql`);
    if (!existsSync(script)) throw fault(`${displayPath(script)} does not exist.`, `"${entry.tag}"`);
  }
  return entries;
}

async function loadMigration(entry: Entry, when: number, planning: Planning): Promise<Work> {
  const source = await readAsWritten(entry, planning);
  const sections: Section[] = [];
  let line = 1;
  for (const text of source.text.split(BREAKPOINT)) {
    sections.push({ text, line });
    line += countLines(text);
  }
  const parts = await surveySections(source, sections, planning);
  const row = `(hash, created_at) VALUES ('${await digestOf(entry.path, 'sha256')}', ${when})`;
  return {
    parts,
    run: (session, table, task) =>
      runInSharedTransaction(session, parts, task, { advice: ADVICE, record: `INSERT INTO ${table} ${row}` }),
  };
}

function planMigration(entry: Entry, when: number, latest: number, planning: Planning): Migration {
  return {
    entry,
    values: { [`when ${entry.name}`]: String(when) },
    // After a break, the history would pass it off as applied.
    needsEarlier: when <= latest,
    isApplied: (rows) => rows.some(([created]) => Number(created) >= when),
    load: () => loadMigration(entry, when, planning),
  };
}

export const drizzle: Layout = {
  runs: ({ name }) => !name.endsWith('.down.sql'),
  recognises: (entry) => (existsSync(journalOf(entry)) ? 'meta/_journal.json is beside it' : undefined),
  async plan(entries, planning) {
    const scripts = new Map(entries.filter(({ name }) => isSqlFile(name)).map((entry) => [entry.path, entry]));
    const journals = [...new Set([...scripts.values()].map(journalOf))].filter((file) => existsSync(file));
    const [journal, second] = journals;
    if (!journal) return planInOrder(TOOL, [], planning);
    if (second) {
      throw new Failure(`Drizzle takes one journal, and ${displayPath(journal)} is another.`, {
        place: { file: second },
      });
    }
    const migrations: Migration[] = [];
    let latest = -Infinity;
    for (const { tag, when } of await readJournal(journal, planning)) {
      const entry = scripts.get(join(dirname(journal), '..', `${tag}.sql`));
      if (entry) migrations.push(planMigration(entry, when, latest, planning));
      latest = Math.max(latest, when);
    }
    refuseDuplicates(migrations, ({ entry }) => `the journal entry ${entry.name}`);
    for (const { entry } of migrations) scripts.delete(entry.path);
    for (const entry of scripts.values()) warnSkipped(entry, 'meta/_journal.json does not list it', planning.reporter);
    const plan = await planInOrder(TOOL, migrations, planning);
    return { ...plan, files: [journal, ...plan.files] };
  },
};
