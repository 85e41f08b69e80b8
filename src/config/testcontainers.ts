import { statSync } from 'node:fs';
import { type Place, UsageError } from '../base/errors.ts';
import type { DatabaseSpec } from '../base/spec.ts';
import { didYouMean } from '../base/suggest.ts';
import { engineOfImage } from '../engines/index.ts';
import { findResource } from './classpath.ts';
import type { Entry, Written } from './description.ts';

/** Each type's image, with the tag that Testcontainers takes when the URL has none. */
const TYPES = new Map([
  ['postgresql', ['postgres', '9.6.12']],
  ['postgis', ['postgis/postgis', '12-3.0']],
  ['pgvector', ['pgvector/pgvector', 'pg16']],
  ['timescaledb', ['timescale/timescaledb', '2.1.0-pg11']],
  ['mysql', ['mysql', '5.7.34']],
  ['mariadb', ['mariadb', '10.3.6']],
]);
const FLAGS = ['TC_DAEMON', 'TC_REUSABLE'];
const PARAMETERS = ['TC_INITSCRIPT', 'TC_MY_CNF', 'TC_TMPFS', ...FLAGS];
const FORM = /^jdbc:tc:\w+(?::([^:/]+))?:\/\/[^/;?]*(?:\/([^;?]*))?(?:;databaseName=([^;?]*))?(?:\?(.*))?$/s;

export interface TestcontainersUrl extends Pick<DatabaseSpec, 'jdbcParameters' | 'tmpfs'> {
  image: string;
  database: string;
  username: string;
  password: string;
  initScript: string | undefined;
  optionFolder: string | undefined;
}

/** Values are not percent-decoded, and the last of two wins. */
function parametersOf(query: string, place: Place): Map<string, string> {
  const pairs = query.split(/[&?]/).filter(Boolean);
  const parameters = new Map(pairs.map((pair) => pair.split(/=(.*)/s)).map(([name = '', value = '']) => [name, value]));
  for (const [name, value] of parameters) {
    if (name === 'TC_INITFUNCTION') {
      const hint = 'Run the code with "migrate-command", which gets the connection in its environment.';
      throw new UsageError('TC_INITFUNCTION names a Java method, which dbrig cannot call.', { place, hint });
    }
    if (/^TC_/i.test(name) && !PARAMETERS.includes(name)) {
      throw new UsageError(`Unknown parameter ${name}.${didYouMean(name, PARAMETERS)}`, { place });
    }
    if (FLAGS.includes(name) && !/^(true|false)$/i.test(value)) {
      throw new UsageError(`${name} must be true or false, not "${value}".`, { place });
    }
  }
  return parameters;
}

function mountsOf(text: string, place: Place): Record<string, string> {
  return Object.fromEntries(
    text.split(',').map((mount) => {
      const [, path, option = ''] = /^(\/[^:]*[^:/])\/*:([^:]+)$/.exec(mount) ?? [];
      if (!path) throw new UsageError(`TC_TMPFS takes pairs such as /tmp:rw, not "${mount}".`, { place });
      return [path, option];
    }),
  );
}

/** No message quotes the URL, which may hold a password. */
export function parseUrl(url: string, place: Place): TestcontainersUrl {
  const type = /^jdbc:tc:(\w*)/.exec(url)?.[1] ?? '';
  const [repository, usualTag] = TYPES.get(type) ?? [];
  if (!repository) {
    const types = [...TYPES.keys()];
    throw new UsageError(`The Testcontainers type "${type}" is not supported.${didYouMean(type, types)}`, {
      place,
      hint: `The types are ${types.join(', ')}. Any other server runs with "engine: generic": see docs/containers.md.`,
    });
  }
  const match = FORM.exec(url);
  if (!match) {
    const hint = 'The form is jdbc:tc:TYPE:TAG:///DATABASE?NAME=VALUE&NAME=VALUE.';
    throw new UsageError('This is not a valid Testcontainers URL.', { place, hint });
  }
  const [, tag = usualTag, path, named, query = ''] = match;
  const parameters = parametersOf(query, place);
  const forDriver = [...parameters].filter(([name]) => ![...PARAMETERS, 'user', 'password'].includes(name));
  const mounts = parameters.get('TC_TMPFS');
  return {
    image: `${repository}:${tag}`,
    database: named || path || 'test',
    username: parameters.get('user') ?? 'test',
    password: parameters.get('password') ?? 'test',
    initScript: parameters.get('TC_INITSCRIPT'),
    optionFolder: parameters.get('TC_MY_CNF'),
    tmpfs: mounts ? mountsOf(mounts, place) : undefined,
    jdbcParameters: forDriver.length > 0 ? Object.fromEntries(forDriver) : undefined,
  };
}

/** Spells a URL out as keys. Those that the entry has beside it win, and its `init` and `files` are added to. */
export async function expandUrl(
  entry: Entry,
  { value, ...origin }: Written,
): Promise<{ entry: Entry; extras: Partial<DatabaseSpec> }> {
  const { place } = origin;
  const { image, initScript, optionFolder, tmpfs, jdbcParameters, ...account } = parseUrl(String(value).trim(), place);
  const keys = new Map(entry.keys);
  const given = (key: string): unknown => entry.keys.get(key)?.value || undefined;
  const set = (key: string, value: unknown): unknown => keys.set(key, { ...origin, ...entry.keys.get(key), value });

  set('image', image);
  for (const [key, value] of Object.entries(account)) set(key, given(key) ?? value);
  if (initScript) set('init', [await findResource('TC_INITSCRIPT', initScript, origin), given('init') ?? []].flat());
  if (optionFolder) {
    const folder = engineOfImage(image)?.optionFiles?.folder;
    if (!folder) throw new UsageError('TC_MY_CNF applies only to MySQL and MariaDB.', { place });
    const source = await findResource('TC_MY_CNF', optionFolder, origin);
    const [own = {}, target] = [given('files'), statSync(source).isDirectory() ? folder : `${folder}/`];
    set('files', typeof own === 'object' ? { [target]: source, ...own } : own);
  }
  return { entry: { ...entry, keys }, extras: { tmpfs, jdbcParameters } };
}
