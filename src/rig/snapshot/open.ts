import { gunzipSync } from 'node:zlib';
import type { Step } from '../../base/database.ts';
import { describeError, Failure, UsageError } from '../../base/errors.ts';
import type { Config } from '../../base/settings.ts';
import type { DatabaseSpec } from '../../base/spec.ts';
import type { Reporter } from '../../base/task.ts';
import type { Inputs } from '../../config/inputs.ts';
import { loadConfig } from '../../config/load.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Plan } from '../start/plan.ts';
import type { Described, Stored } from './manifest.ts';
import { LARGEST_BYTES, readSnapshot, type Snapshot } from './read.ts';

const ALLOWED_FLAGS = ['timeout', 'env-presets', 'port', 'password', 'working-directory', 'cache-images'];

async function planOf(
  given: DatabaseSpec,
  { texts, states }: Described,
  { files }: Snapshot,
  file: string,
  reporter: Reporter,
): Promise<Plan> {
  const engine = engineNamed(given.engine);
  const snapshots = await engine.snapshots?.();
  if (!snapshots) throw new Failure(`The ${engine.name} engine has no snapshots.`, { place: { file } });
  const optionFiles = Object.entries(texts).flatMap(([path, text]) =>
    engine.optionFiles?.names.test(path) ? [{ path, text }] : [],
  );
  const spec = { ...given, texts, optionFiles };
  const loading = (chosen: Stored[]): Step => ({
    files: [],
    values: Object.fromEntries(states.map((state) => [state.file, state.sha256])),
    async run(database, task): Promise<void> {
      for (const { database: name = spec.database, file: part, notes } of chosen) {
        try {
          const content = gunzipSync(files.get(part) ?? '', { maxOutputLength: LARGEST_BYTES });
          await snapshots.load(database, name, content, notes, task);
        } catch (cause) {
          task.signal.throwIfAborted();
          throw new Failure(`Could not load ${name}: ${describeError(cause)}`, { place: { file }, cause });
        }
      }
    },
  });
  const [seeded, left] = [states.filter(({ database }) => !database), states.filter(({ database }) => database)];
  if (seeded.length === 0)
    reporter.warn(
      `The snapshot lacks the seeded state of ${spec.name}, so \`dbrig diff\` and \`dbrig reset\` will not work.`,
    );
  return {
    spec,
    engine: seeded.length > 0 ? engine : { ...engine, baseline: undefined },
    init: loading(seeded),
    afterwards: loading(left),
    copies: left.flatMap(({ database = '' }) =>
      [spec.database, ...(spec.extraDatabases ?? [])].includes(database) ? [] : [database],
    ),
  };
}

/**
 * What `up` needs to start a snapshot's databases. They always run in containers, since a database's administrator can
 * run programs wherever its server runs.
 */
export async function openSnapshot(
  file: string,
  flags: Inputs,
  reporter: Reporter,
): Promise<{ config: Config; plans: Plan[] }> {
  const other = Object.keys(flags).find((name) => !ALLOWED_FLAGS.includes(name));
  if (other) throw new UsageError(`--from describes the databases itself, so it cannot be used with --${other}.`);
  const snapshot = readSnapshot(file);
  const { databases } = snapshot.manifest;
  // As a whole file, so that no name can be taken for one of a file's own keys.
  const described = Object.fromEntries(databases.map(({ name, keys }) => [name, keys]));
  const inputs = { databases: JSON.stringify({ databases: described }) };
  const config = await loadConfig({ ...flags, ...inputs, runtime: 'docker', 'cache-state': 'false' }, process.cwd());
  const plans = [];
  for (const spec of config.specs) {
    reporter.info(`${spec.name} will run the image ${spec.image}.`);
    plans.push(
      await planOf(spec, databases.find(({ name }) => name === spec.name) as Described, snapshot, file, reporter),
    );
  }
  return { config, plans };
}
