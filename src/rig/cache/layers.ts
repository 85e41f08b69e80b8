import { count } from '../../base/format.ts';
import type { Plan } from '../start/plan.ts';
import { type Digests, digestOf } from './key.ts';

/** The parts of the seeded state's key after the server, in order, as a miss names them. */
const PARTS = ['settings', 'init', 'migrations', 'migrate-command', 'fixtures'] as const;

/** How far a database has come. `INIT + n` holds the first n pieces of the migrations. */
export const DEPTHS = { server: 0, init: 1, migrated: Number.MAX_SAFE_INTEGER - 1, seeded: Number.MAX_SAFE_INTEGER };

/** A state on the way to the seeded one. An entry's name is the layer's key, then two times in milliseconds. */
export interface Layer {
  depth: number;
  key: string;
}

/** The states that a database's inputs lead to. */
export interface Layers {
  server: Layer;
  /** Those between the other two, the deepest first. */
  between(): Layer[];
  /** What the keys of all those start with, whatever the scripts are. */
  family: string;
  /** Absent if dbrig cannot know what `migrate-command` or a one-shot service reads. */
  seeded: Layer | undefined;
  whyNoSeeded: string;
}

export function layersOf({ spec, init }: Plan, identity: string, digests: Digests): Layers {
  const server = digestOf([identity, digests.settings]);
  const family = `migrated.${server}.`;
  const knowable = !spec.migrateCommand || spec.cacheKeyFiles.length > 0;
  let between: Layer[] | undefined;

  function chain(): Layer[] {
    let link = digests.init;
    const layers = init ? [{ depth: DEPTHS.init, key: `${family}${link}.` }] : [];
    for (const [index, piece] of digests.pieces().entries()) {
      link = digestOf([link, piece]);
      layers.push({ depth: DEPTHS.init + index + 1, key: `${family}${link}.` });
    }
    const whole = digestOf([digests.init, digests.migrations, digests['migrate-command']]);
    if (knowable) layers.push({ depth: DEPTHS.migrated, key: `${family}${whole}.` });
    return layers.reverse();
  }

  const parts = [digestOf(identity), ...PARTS.map((part) => digests[part])];
  return {
    server: { depth: DEPTHS.server, key: `server.${server}.` },
    family,
    whyNoSeeded: knowable ? 'a one-shot service seeds it' : '"migrate-command" has no "cache-key-files"',
    between(): Layer[] {
      between ??= chain();
      return between;
    },
    seeded:
      knowable && !spec.service?.initialisers ? { depth: DEPTHS.seeded, key: `seeded.${parts.join('.')}.` } : undefined,
  };
}

export function layerAt(layers: Layers, depth: number): Layer | undefined {
  if (depth === DEPTHS.server) return layers.server;
  return depth === DEPTHS.seeded ? layers.seeded : layers.between().find((layer) => layer.depth === depth);
}

/** The parts in which an entry of a seeded state differs from this one. */
export function differences(entryName: string, { key }: Layer): string[] {
  const [old, now] = [entryName.split('.'), key.split('.')];
  return ['the server', ...PARTS].filter((_, index) => old[index + 1] !== now[index + 1]);
}

export function describeDepth(depth: number, { spec, migrations }: Plan): string {
  if (depth === DEPTHS.server) return 'the initialised server';
  if (depth === DEPTHS.init) return 'the result of init';
  if (depth === DEPTHS.seeded) return 'the seeded state';
  if (depth === DEPTHS.migrated) return spec.migrateCommand ? 'the result of migrate-command' : 'the migrated database';
  return `${depth - DEPTHS.init} of ${count(migrations?.pieces?.length ?? 0, 'migration')}`;
}
