import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { displayPath, Failure, messageOf } from '../../base/errors.ts';
import type { DialectName } from '../../sql/dialect.ts';
import { isSqlFile } from '../../sql/script-file.ts';
import { countLines } from '../../text/lines.ts';
import { type History, type Migration, planWithHistory, sha256Of, type Work } from '../history.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { type Part, readMarkedFile, runInside, surveySection } from '../part.ts';
import { refuseDuplicates, warnSkipped } from '../selection.ts';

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
  const text = await readMarkedFile(file, planning);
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

async function loadMigration(file: string, when: number, table: string, planning: Planning): Promise<Work> {
  const { begin, commit, transactionalDdl } = planning.engine.dialect;
  const parts: Part[] = [];
  let line = 1;
  for (const text of (await readMarkedFile(file, planning)).split(BREAKPOINT)) {
    parts.push(await surveySection(file, { text, line }, planning));
    line += countLines(text);
  }
  // Drizzle's one transaction would refuse a later file the new value, though files deployed one by one get it.
  const commits = !transactionalDdl || parts.some((part) => part.addsEnumValue);
  return {
    async run(session, task) {
      if (!session.inTransaction()) await session.execute({ text: begin });
      for (const part of parts) await runInside(session, part, task, ADVICE);
      if (commits) await session.execute({ text: commit });
    },
    record: `INSERT INTO ${table} (hash, created_at) VALUES ('${await sha256Of(file)}', ${when})`,
  };
}

function planMigration(entry: Entry, when: number, planning: Planning): Migration {
  return {
    entry,
    isApplied: (rows) => rows.some(([created]) => Number(created) >= when),
    load: (table) => loadMigration(entry.path, when, table, planning),
  };
}

export const drizzle: Layout = {
  recognises: (entry) => existsSync(journalOf(entry)),
  async plan(entries, planning) {
    const scripts = new Map(entries.filter(({ name }) => isSqlFile(name)).map((entry) => [entry.path, entry]));
    const journals = [...new Set([...scripts.values()].map(journalOf))].filter((file) => existsSync(file));
    const [journal, second] = journals;
    if (!journal) return planWithHistory(planning.engine, HISTORY, []);
    if (second) {
      throw new Failure(`Drizzle takes one journal, and ${displayPath(journal)} is another.`, {
        place: { file: second },
      });
    }
    const migrations: Migration[] = [];
    for (const { tag, when } of await readJournal(journal, planning)) {
      const entry = scripts.get(join(dirname(journal), '..', `${tag}.sql`));
      if (entry) migrations.push(planMigration(entry, when, planning));
    }
    refuseDuplicates(migrations, ({ entry }) => `the journal entry ${entry.name}`);
    for (const { entry } of migrations) scripts.delete(entry.path);
    for (const entry of scripts.values()) warnSkipped(entry, 'meta/_journal.json does not list it', planning.reporter);
    const plan = planWithHistory(planning.engine, HISTORY, migrations);
    return { ...plan, files: [journal, ...plan.files] };
  },
};
