import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../base/errors.ts';
import type { Config, Warning } from '../base/settings.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import { type Description, describeFile, describeInput } from './description.ts';
import { entriesOf, type Inputs, inputOf, SHORTHANDS } from './inputs.ts';
import { withServices } from './services/index.ts';
import { withInitialisers } from './services/order.ts';
import { settingsOf } from './settings.ts';
import { parseValue, specOf } from './spec.ts';
import { checkPresets, checkTogether } from './together.ts';
import { listOf, text } from './values.ts';

const DEFAULT_FILES = ['dbrig.yml', 'dbrig.yaml'];

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

async function describe(inputs: Inputs, directory: string): Promise<Description> {
  const named = inputOf(inputs, 'config');
  if (inputOf(inputs, 'databases')) {
    if (named) throw new UsageError('Give "databases" or "config", not both.');
    return describeInput(inputs.databases ?? '', directory);
  }
  if (!named && inputOf(inputs, 'compose')) return { entries: [] };
  const file = (named ? [named] : DEFAULT_FILES).map((name) => resolve(directory, name)).find(isFile);
  if (file) return describeFile(file, dirname(file));
  if (named) throw new UsageError(`"config" names "${named}", which is not a file in ${directory}.`);
  throw new UsageError(`No databases are described, and there is no dbrig.yml in ${directory}.`, {
    hint: 'Set "databases" to an image such as postgres:17, or "config" to a file.',
  });
}

/** In the list form, the second database of an engine is `<engine>-2`. */
function engineNames(): (engine: string) => string {
  const counts = new Map<string, number>();
  return (engine) => {
    const position = (counts.get(engine) ?? 0) + 1;
    counts.set(engine, position);
    return position === 1 ? engine : `${engine}-${position}`;
  };
}

/** Reads and checks the whole configuration. Inputs win over what the file says. */
export async function loadConfig(inputs: Inputs, baseDirectory: string): Promise<Config> {
  const settings = settingsOf(inputs);
  const directory = resolve(baseDirectory, inputOf(inputs, 'working-directory') ?? '');
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError(`"working-directory" names ${directory}, which is not a folder.`);
  }
  const description = await describe(inputs, directory);
  const { presets } = description;
  const warnings: Warning[] = [];
  const entries = await withServices(description, inputs, directory, warnings);
  const [first] = entries;
  if (!first) throw new UsageError('"databases" is empty.', { place: presets?.place });
  for (const name of SHORTHANDS) {
    const value = name === 'password' ? inputs[name] : inputOf(inputs, name);
    if (value) first.keys.set(name, { value, place: { file: name }, directory });
  }

  const specs: DatabaseSpec[] = [];
  const nameFor = engineNames();
  for (const entry of entries) specs.push(await specOf(entry, nameFor));
  checkTogether(
    specs,
    entries.map((entry) => entry.place),
  );

  const written = settings.presets.length === 0 && presets?.value ? presets : undefined;
  if (written) settings.presets = parseValue('env-presets', listOf(text), written).flatMap(entriesOf);
  settings.presets = settings.presets.map((preset) => preset.toLowerCase());
  checkPresets(settings.presets, specs, written?.place);
  return { specs: withInitialisers(specs), settings, ...(warnings.length > 0 && { warnings }) };
}
