import { UsageError } from '../../base/errors.ts';
import type { Warning } from '../../base/settings.ts';
import { ENGINES, engineOfImage } from '../../engines/index.ts';
import type { Description, Entry, Written } from '../description.ts';
import { isTestcontainersUrl } from '../image-list.ts';
import { entriesOf, type Inputs, inputOf } from '../inputs.ts';
import { parseValue } from '../spec.ts';
import { listOf, text } from '../values.ts';

const ACCOUNT_VARIABLE =
  /^(POSTGRES_(USER|PASSWORD|DB)|(MYSQL|MARIADB)_(USER|DATABASE|\w*PASSWORD)|MONGO_INITDB_\w+)(_FILE)?$/;

/** Whether a mapping is written as GitHub's `services:` are. No mapping that has dbrig's own defaults is. */
function isPasted({ keys }: Entry): boolean {
  const { image, engine, env, ports } = Object.fromEntries([...keys].map(([key, { value }]) => [key, value]));
  if (keys.has('options') || keys.has('volumes')) return true;
  if (engine === 'generic' || isTestcontainersUrl(image)) return false;
  if (ports) return true;
  const variables = Object.keys(env ?? {});
  if (variables.some((name) => ACCOUNT_VARIABLE.test(name))) return true;
  return Boolean(env && !engine && typeof image === 'string' && !engineOfImage(image));
}

/** The inputs and the unprefixed outputs belong to the first database, so a SQL one comes first. */
function sqlFirst(entries: Entry[]): Entry[] {
  if (!entries[0]?.extras) return entries;
  const engineOf = ({ keys }: Entry): string =>
    String(keys.get('engine')?.value ?? engineOfImage(String(keys.get('image')?.value))?.name ?? 'generic');
  const first =
    entries.find((entry) => ENGINES.some(({ name, keys }) => name === engineOf(entry) && keys.includes('layout'))) ??
    entries.find((entry) => engineOf(entry) !== 'generic');
  return first ? [first, ...entries.filter((entry) => entry !== first)] : entries;
}

/** The description's entries and those of its Compose files, each with a database's keys alone. */
export async function withServices(
  description: Description,
  inputs: Inputs,
  directory: string,
  warnings: Warning[],
): Promise<Entry[]> {
  function given(key: 'compose' | 'services'): (Written & { value: string[] }) | undefined {
    const value = inputOf(inputs, key);
    const written = value ? { value, place: { file: key }, directory } : description[key];
    return written?.value
      ? { ...written, value: parseValue(key, listOf(text), written).flatMap(entriesOf) }
      : undefined;
  }
  const [files, names] = [given('compose'), given('services')];
  if (names && !files) {
    throw new UsageError('"services" chooses among the services of "compose", which is not given.', {
      place: names.place,
    });
  }
  const composed = files ? await (await import('./compose.ts')).composeEntries(files, names?.value ?? []) : [];
  const own = description.entries.filter((entry) => {
    const service = composed.find(({ name }) => name === entry.name);
    if (service) Object.assign(service, { keys: entry.keys, directory: entry.directory });
    return !service;
  });
  const entries: Entry[] = [];
  for (const entry of [...composed, ...own]) {
    const isService = entry.service || isPasted(entry);
    entries.push(isService ? await (await import('./translate.ts')).translate(entry, warnings) : entry);
  }
  return sqlFirst(entries);
}
