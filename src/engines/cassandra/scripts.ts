import { basename } from 'node:path';
import type { Step } from '../../base/database.ts';
import { Failure } from '../../base/errors.ts';
import type { Source } from '../../base/files.ts';
import { count } from '../../base/format.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Reporter } from '../../base/task.ts';
import { listEntries } from '../../migrations/entries.ts';
import { DOWN_MARKER, downSection, refuseForeignFiles } from '../../migrations/foreign.ts';
import { timed } from '../../migrations/timed.ts';
import { undoingFiles } from '../../migrations/undoing.ts';
import { readText } from '../../text/read.ts';
import type { Scripts } from '../capabilities.ts';
import { type FileKind, filesOfKind } from '../file-kinds.ts';
import { byVersion } from '../generic/script-files.ts';
import { withSession } from './connect.ts';
import { type Statement, statementsOf } from './cql.ts';
import { runScript } from './run.ts';

export const CQL_FILES: FileKind = { ending: /\.cql(\.(?:gz|xz|zst))?$/i, hint: 'Cassandra scripts end in .cql.' };

async function textOf(file: string, { reading }: DatabaseSpec): Promise<string> {
  let text = '';
  for await (const chunk of readText(file, { encoding: reading.encoding })) text += chunk;
  return text;
}

export async function readScript(file: string, spec: DatabaseSpec): Promise<Statement[]> {
  return statementsOf(await textOf(file, spec), file);
}

/** Refuses a file in which a comment between two statements starts a down section. */
function forwardStatements(text: string, file: string): Statement[] {
  const statements = statementsOf(text, file);
  let end = 0;
  for (const { tokens, place, text: own } of statements) {
    const start = tokens[0]?.start ?? 0;
    const marker = DOWN_MARKER.exec(text.slice(end, start).replace(/^([ \t]*)\/\//gm, '$1--'));
    if (marker) throw downSection(marker[0], place, 'cql');
    end = start + own.length;
  }
  return statements;
}

async function plan(sources: Source[], spec: DatabaseSpec, reporter: Reporter): Promise<Step> {
  await refuseForeignFiles(listEntries(sources));
  const files = sources.flatMap((source) => filesOfKind([source], CQL_FILES, reporter).sort(byVersion));
  const entries = listEntries(sources)
    .filter(({ path }) => files.includes(path))
    .sort((a, b) => files.indexOf(a.path) - files.indexOf(b.path));
  const undoing = undoingFiles(entries);
  const chosen = entries.filter((entry) => !undoing.has(entry) && !/^U\d[\d._]*__/.test(basename(entry.path)));
  if (chosen.length === 0) {
    throw new Failure('There is no script to run here.', {
      place: { file: sources[0]?.path ?? '.' },
      hint: CQL_FILES.hint,
    });
  }
  if (chosen.length < entries.length)
    reporter.info(`Leaving out ${count(entries.length - chosen.length, 'down file')}.`);
  const scripts = new Map<(typeof entries)[number], Statement[]>();
  for (const entry of chosen) {
    const text = await textOf(entry.path, spec);
    scripts.set(entry, forwardStatements(text, entry.path));
  }
  return {
    files,
    run: (database, task) =>
      withSession(database.user, task.signal, async (session) => {
        for (const [entry, statements] of scripts)
          await timed(entry, task, () => runScript(session, database, statements));
      }),
  };
}

export const scripts: Scripts = {
  planInit: (spec, reporter) => plan(spec.init, spec, reporter),
  planMigrations: (spec, reporter) => plan(spec.migrations, spec, reporter),
};
