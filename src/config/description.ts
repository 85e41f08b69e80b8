import { type Place, UsageError } from '../base/errors.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import { didYouMean } from '../base/suggest.ts';
import type { Tree } from './document.ts';
import { imagesIn } from './image-list.ts';
import { FILE_KEYS } from './schema.ts';
import type { Declared } from './services/model.ts';

/** One key's value as it was written. A relative path in it starts from `directory`. */
export interface Written {
  value: unknown;
  place: Place;
  directory: string;
}

/** One database as it was written. In the list form it has no name yet. */
export interface Entry {
  name: string | undefined;
  place: Place;
  directory: string;
  keys: Map<string, Written>;
  /** The Compose service that the keys are laid over. */
  service?: Declared | undefined;
  /** What a service has beyond the keys. */
  extras?: Pick<DatabaseSpec, 'service' | 'tmpfs'> | undefined;
}

export interface Description {
  entries: Entry[];
  presets?: Written | undefined;
  compose?: Written | undefined;
  services?: Written | undefined;
}

// An image reference has colons, but never one that a blank or the end of the line follows.
const LOOKS_LIKE_YAML = /^\s*(-\s|[[{]|[^\s#]+:(\s|$))/m;

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function imageEntry(name: string | undefined, image: unknown, place: Place, directory: string): Entry {
  return { name, place, directory, keys: new Map([['image', { value: image, place, directory }]]) };
}

function listEntries(text: string, placeOf: (line: number) => Place, directory: string): Entry[] {
  return text
    .split(/\r\n?|\n/)
    .flatMap((line, index) =>
      imagesIn(line.replace(/(^|\s)#.*/, '')).map((image) =>
        imageEntry(undefined, image, placeOf(index + 1), directory),
      ),
    );
}

function entriesAt(tree: Tree, path: string[], databases: unknown, directory: string): Entry[] {
  if (typeof databases === 'string') return listEntries(databases, () => tree.placeOf(path), directory);
  // GitHub leaves out a service whose image is empty.
  const wanted = Object.entries(databases ?? {}).filter(
    ([, value]) => !isMapping(value) || value.image !== '' || value.build,
  );
  return wanted.map(([label, value]) => {
    const name = Array.isArray(databases) ? undefined : label;
    const place = tree.placeOf([...path, label]);
    if (!isMapping(value)) return imageEntry(name, value, place, directory);
    const keys = Object.entries(value).map(([key, inner]): [string, Written] => [
      key,
      { value: inner, place: tree.placeOf([...path, label, key]), directory },
    ]);
    return { name, place, directory, keys: new Map(keys) };
  });
}

function describeWhole(tree: Tree, directory: string): Description {
  const top = tree.value;
  const hint = 'The file starts with "databases:", followed by a list of images or a mapping of names.';
  if (!isMapping(top)) throw new UsageError('This describes no databases.', { place: tree.placeOf([]), hint });
  for (const key of Object.keys(top)) {
    if (FILE_KEYS.includes(key) || key.startsWith('x-')) continue;
    throw new UsageError(`Unknown key "${key}".${didYouMean(key, FILE_KEYS)}`, { place: tree.placeOf([key]), hint });
  }
  const written = (key: string): Written => ({ value: top[key], place: tree.placeOf([key]), directory });
  return {
    entries: entriesAt(tree, ['databases'], top.databases, directory),
    presets: written('env-presets'),
    compose: written('compose'),
    services: written('services'),
  };
}

export async function describeFile(file: string, directory: string): Promise<Description> {
  const { readTree } = await import('./document.ts');
  return describeWhole(await readTree(file), directory);
}

/** Reads the `databases` input: a list of images, a mapping of names, or the whole text of a configuration file. */
export async function describeInput(text: string, directory: string): Promise<Description> {
  const file = 'databases';
  if (!LOOKS_LIKE_YAML.test(text)) return { entries: listEntries(text, (line) => ({ file, line }), directory) };
  const { parseTree } = await import('./document.ts');
  const tree = parseTree(text, file);
  if (isMapping(tree.value) && 'databases' in tree.value) return describeWhole(tree, directory);
  const { services, ...others } = isMapping(tree.value) ? tree.value : { services: undefined };
  const pasted =
    isMapping(services) && Object.keys(others).length === 0 && !('image' in services || 'build' in services);
  return {
    entries: pasted ? entriesAt(tree, ['services'], services, directory) : entriesAt(tree, [], tree.value, directory),
  };
}
