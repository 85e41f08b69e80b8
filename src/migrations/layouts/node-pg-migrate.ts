import { basename } from 'node:path';
import { countLines } from '../../text/lines.ts';
import { type Migration, planInOrder, type Tool } from '../in-order.ts';
import type { Entry, Layout, Planning } from '../layout.ts';
import { readAsWritten, type Section, surveySections } from '../part.ts';
import { type Naming, selectNumbered } from '../selection.ts';
import { runInSharedTransaction } from '../transactions.ts';

const NAMING: Naming = { tool: 'node-pg-migrate', pattern: /^(\d+(?=_)|).*\.sql$/, example: '1704445200000_name.sql' };
const ADVICE = 'node-pg-migrate runs SQL files in a transaction.';
const COLUMNS = '(id SERIAL PRIMARY KEY, name varchar(255) NOT NULL, run_on timestamp NOT NULL)';
const TOOL: Tool = {
  history: {
    name: 'pgmigrations',
    schema: { postgres: 'public' },
    definition: { postgres: COLUMNS, mysql: COLUMNS },
    select: (table) => `SELECT name FROM ${table}`,
  },
  prelude: { postgres: 'SET search_path TO public' },
  sharesTransaction: true,
};

const markerOf = (direction: string): RegExp => new RegExp(`^[ \\t]*--[ \\t-]*${direction}\\s+migration`, 'im');

/** The tool would run the whole of a file that has a down marker alone. */
export function upSection(text: string): Section {
  const [start, down] = [Math.max(text.search(markerOf('up')), 0), text.search(markerOf('down'))];
  return { text: text.slice(start, down >= start ? down : undefined), line: 1 + countLines(text, 0, start) };
}

/** A name starts with milliseconds, or with a date and time of 17 digits. */
function timeOf(digits: string): number {
  return digits.length === 17
    ? Date.parse(digits.replace(/(....)(..)(..)(..)(..)(..)(...)/, '$1-$2-$3T$4:$5:$6.$7Z'))
    : Number(digits);
}

function planMigration(entry: Entry, planning: Planning): Migration {
  const name = basename(entry.name, '.sql');
  return {
    entry,
    isApplied: (rows) => rows.some(([applied]) => applied === name),
    async load() {
      const source = await readAsWritten(entry, planning);
      const parts = await surveySections(source, [upSection(source.text)], planning);
      const row = `(name, run_on) VALUES (${planning.engine.dialect.quoteText(name)}, now())`;
      return {
        parts,
        run: (session, table, task) =>
          runInSharedTransaction(session, parts, task, { advice: ADVICE, record: `INSERT INTO ${table} ${row}` }),
      };
    },
  };
}

export const nodePgMigrate: Layout = {
  // People write these lines as mere titles too, so they count only in a file with a name that no other tool claims.
  marker: /^[ \t]*--[ \t-]*(?:up|down) migration[ \t-]*$/im,
  accepts: ({ name }) => /^\d.*(?<!\.up)\.sql$/.test(name),
  runs: ({ name, relative }) => name === relative && /^\d{13}(?!.*\.down\.sql$)/.test(name),
  suspects: ({ name }, project) =>
    /^\d+_.*(?<!\.up)\.sql$/.test(name) && project.declares(['package.json'], /"node-pg-migrate"\s*:/)
      ? 'package.json depends on node-pg-migrate'
      : undefined,

  plan(entries, planning) {
    const collator = new Intl.Collator('en', { numeric: true, ignorePunctuation: true });
    const files = selectNumbered(entries, NAMING, planning.reporter);
    files.sort((a, b) => timeOf(a.digits) - timeOf(b.digits) || collator.compare(a.entry.name, b.entry.name));
    return planInOrder(
      TOOL,
      files.map(({ entry }) => planMigration(entry, planning)),
      planning,
    );
  },
};
