import { Failure } from '../base/errors.ts';
import { cassandra } from './cassandra/index.ts';
import type { Engine } from './engine.ts';
import { generic } from './generic/index.ts';
import { mongodb } from './mongodb/index.ts';
import { mariadb, mysql } from './mysql/index.ts';
import { postgres } from './postgres/index.ts';
import { redis } from './redis/index.ts';

export const ENGINES: readonly Engine[] = [postgres, mysql, mariadb, mongodb, redis, cassandra, generic];

export function engineNamed(name: string): Engine {
  const engine = ENGINES.find((candidate) => candidate.name === name);
  if (!engine) throw new Failure(`This release of dbrig has no engine "${name}".`);
  return engine;
}

/** The engine that the last part of an image's name suggests. */
export function engineOfImage(image: string): Engine | undefined {
  const name = image.replace(/^.*\//, '').replace(/[:@].*/, '');
  return ENGINES.find((engine) => engine.images?.test(name));
}
