import type { Inputs, Login } from '../../../base/database.ts';
import { Failure } from '../../../base/errors.ts';
import { renamed } from '../../history.ts';
import type { Layout, Planning } from '../../layout.ts';
import { BY_NAME } from '../../layout.ts';
import { warnSkipped } from '../../selection.ts';
import { countJoined, piecesOf } from '../../session/pieces.ts';
import { HISTORY, pendingOf } from './history.ts';
import { migrate } from './migrate.ts';
import { compareVersions, type Event, type Named, parseName, selectFiles } from './names.ts';
import { placeholdersOf } from './placeholders.ts';
import { type FlywayScript, readScript } from './script.ts';

const LONGEST_VERSION = 50;

/** The callbacks that run before or among the versioned migrations. */
const EARLY: readonly string[] = [
  'afterConnect',
  'beforeValidate',
  'afterValidate',
  'beforeMigrate',
  'beforeEachMigrate',
  'afterEachMigrate',
] satisfies Event[];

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
    'flyway:table': renamed(HISTORY, planning.spec).name,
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
  recognises: (entry) => (/^(?:V|[BR].*__)/.test(entry.name) && parseName(entry) ? BY_NAME : undefined),
  runs: ({ name, relative }) =>
    /^[VR]/.test(name) && name === relative && !/\.(?:down|undo|rollback)\.sql$/i.test(name),
  accepts: (entry) => parseName(entry) !== undefined,
  async plan(entries, planning) {
    const { spec, reporter } = planning;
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
    const inputsOf = (chosen: Reading[]): Inputs => {
      const usesFolder = chosen.some(({ builtIns }) => builtIns.has('flyway:workingdirectory'));
      return {
        files: chosen.flatMap(({ script }) => script.files),
        values: usesFolder ? { workingDirectory: spec.directory } : {},
      };
    };
    const numbered = readings.filter(({ script }) => script.version);
    const early = readings.filter(({ script }) => EARLY.includes(script.prefix));
    // Whether the baseline runs, or the versions that it replaces, depends on what `init` left.
    const replaced = ({ version }: Named): boolean => !!baseline && compareVersions(version, baseline.version) <= 0;
    const joined = await countJoined(numbered.map(({ script }) => ({ ...script, needsEarlier: replaced(script) })));
    const later = planned.filter(({ prefix }) => prefix === 'R' || prefix.includes('Each'));
    const unbroken = (await countJoined(later, 0)) > 0;
    const inputs = numbered.map((reading, index) => inputsOf(index === 0 ? [...early, reading] : [reading]));
    return {
      ...inputsOf(readings),
      count: pendingOf(planned.slice(0, planned.length - callbacks.length), []).length,
      pieces: unbroken ? [] : piecesOf(inputs, joined),
      apply(login, task, resumption) {
        async function scriptsIn(schema: string): Promise<FlywayScript[]> {
          const scripts: FlywayScript[] = [];
          for (const reading of readings) {
            const again = reading.builtIns.size > 0;
            const { script } = again ? await read(reading.script, { ...login(), schema }, planning) : reading;
            if (script.conf.shouldExecute === false)
              warnSkipped(script.entry, 'its shouldExecute is false', task.reporter);
            scripts.push(script);
          }
          return scripts;
        }
        return migrate({ planning, login, task, joined, resumption: unbroken ? undefined : resumption }, scriptsIn);
      },
    };
  },
};
