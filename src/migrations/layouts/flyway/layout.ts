import type { Login } from '../../../base/database.ts';
import { Failure } from '../../../base/errors.ts';
import { withSession } from '../../../sql/session.ts';
import { currentSchema } from '../../history.ts';
import type { Layout, Planning } from '../../layout.ts';
import { warnSkipped } from '../../selection.ts';
import { HISTORY, pendingOf } from './history.ts';
import { migrate } from './migrate.ts';
import { type Named, parseName, selectFiles } from './names.ts';
import { placeholdersOf } from './placeholders.ts';
import { type FlywayScript, readScript } from './script.ts';

const LONGEST_VERSION = 50;

type Target = Pick<Login, 'database' | 'username'> & { schema: string };

function localTimestamp(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace('T', ' ');
}

interface Reading {
  script: FlywayScript;
  /** The built-in placeholders that it asked for, in lower case. */
  builtIns: Set<string>;
}

async function read(named: Named, target: Target, planning: Planning): Promise<Reading> {
  const { names, get } = placeholdersOf({
    ...planning.spec.placeholders,
    'flyway:defaultSchema': target.schema,
    'flyway:user': target.username,
    'flyway:database': target.database,
    'flyway:timestamp': localTimestamp(),
    'flyway:filename': named.entry.name,
    'flyway:workingDirectory': planning.spec.directory,
    'flyway:table': HISTORY.name,
    'flyway:environment': 'default',
  });
  const builtIns = new Set<string>();
  const noting = (name: string): string | undefined => {
    if (/^flyway:/i.test(name)) builtIns.add(name.toLowerCase());
    return get(name);
  };
  return { script: await readScript(named, { names, get: noting }, planning), builtIns };
}

export const flyway: Layout = {
  recognises: (entry) => /^(?:V|[BR].*__)/.test(entry.name) && parseName(entry) !== undefined,
  accepts: (entry) => parseName(entry) !== undefined,
  async plan(entries, planning) {
    const { engine, spec, reporter } = planning;
    const { baseline, versioned, repeatable, callbacks } = selectFiles(entries, reporter);
    const readings: Reading[] = [];
    for (const named of [...(baseline ? [baseline] : []), ...versioned, ...repeatable, ...callbacks]) {
      if (named.version.length > LONGEST_VERSION) {
        throw new Failure('This version is too long for the history table.', { place: { file: named.entry.path } });
      }
      // Only the server knows the schema, so scripts that ask for a built-in are read again when it runs.
      readings.push(await read(named, { ...spec, schema: 'public' }, planning));
    }
    const planned = readings.map(({ script }) => script);
    const usesFolder = readings.some(({ builtIns }) => builtIns.has('flyway:workingdirectory'));
    return {
      count: pendingOf(planned.slice(0, planned.length - callbacks.length), []).length,
      files: planned.flatMap(({ files }) => files),
      values: { workingDirectory: usesFolder ? spec.directory : '' },
      apply: (login, task) =>
        withSession(engine.open(login, task.signal), async (session) => {
          const target = { ...login, schema: await currentSchema(session) };
          const scripts: FlywayScript[] = [];
          for (const reading of readings) {
            const { script } = reading.builtIns.size > 0 ? await read(reading.script, target, planning) : reading;
            if (script.conf.shouldExecute !== false) scripts.push(script);
            else warnSkipped(script.entry, 'its shouldExecute is false', task.reporter);
          }
          await migrate(session, scripts, login.username, task);
        }),
    };
  },
};
