import type { CacheStore } from '../../base/cache.ts';
import { formatDuration } from '../../base/format.ts';
import type { Task } from '../../base/task.ts';
import { differences, type Layer, type Layers } from './layers.ts';

const CLOCK_SKEW_MS = 300_000;
// The Actions cache takes few keys in one request. The family's newest entry is tried as well, however far back it is.
const KEYS_AT_ONCE = 9;
const REQUESTS = 4;

/** An entry that is known by its name, and has not been fetched. */
export interface Match {
  layer: Layer;
  name: string;
  /** When the oldest script whose result it holds ran, or 0 if it holds none. */
  born: number;
}

/** The second time makes a new entry's name differ from that of a damaged one which it replaces. */
export const entryName = ({ key }: Layer, born: number): string => `${key}${born}.${Date.now()}`;

export interface Lookup {
  match?: Match | undefined;
  /** Why it is not the seeded state. */
  miss?: string | undefined;
}

/** Finds the deepest state that has not expired, by the entries' names alone. */
export async function lookUp(
  store: CacheStore,
  slot: string,
  layers: Layers,
  maxAge: number,
  task: Task,
): Promise<Lookup> {
  let expired: string | undefined;

  function accept(name: string | undefined, among: Layer[]): Match | undefined {
    const layer = name === undefined ? undefined : among.find(({ key }) => name.startsWith(key));
    if (!name || !layer) return undefined;
    const born = Number.parseInt(name.slice(layer.key.length), 10);
    const age = Date.now() - born;
    if (born === 0 || (age <= maxAge && age > -CLOCK_SKEW_MS)) return { layer, name, born };
    expired ??= `the entry has expired (${formatDuration(Math.abs(age))})`;
    return undefined;
  }

  async function firstOf(wanted: Layer[]): Promise<Match | undefined> {
    if (wanted.length === 0) return undefined;
    const keys = wanted.map(({ key }) => key);
    const name = await store.newest(slot, task, keys);
    if (name === undefined) return undefined;
    return accept(name, wanted) ?? firstOf(wanted.slice(keys.findIndex((key) => name.startsWith(key)) + 1 || Infinity));
  }

  const { seeded, server, family } = layers;
  const exact = seeded && (await firstOf([seeded]));
  if (exact) return { match: exact };

  const between = layers.between();
  const batches = Array.from({ length: REQUESTS }, (_, n) => between.slice(n * KEYS_AT_ONCE, (n + 1) * KEYS_AT_ONCE));
  const farBack = between.length > REQUESTS * KEYS_AT_ONCE;
  const [newest, ...matches] = await Promise.all([
    seeded && store.newest(slot, task, ['seeded.']),
    ...[...batches, [server]].map(firstOf),
    farBack ? store.newest(slot, task, [family]).then((name) => accept(name, between)) : undefined,
  ]);
  const [match] = matches.filter((each) => each !== undefined).sort((a, b) => b.layer.depth - a.layer.depth);
  const changed = seeded && newest ? differences(newest, seeded) : [];
  if (!seeded) return { match, miss: layers.whyNoSeeded };
  if (changed.length > 0 && !expired) return { match, miss: `the newest entry differs in ${changed.join(', ')}` };
  return { match, miss: expired ?? `the cache has no entry${match ? ' of the seeded state' : ''}` };
}
