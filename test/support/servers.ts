import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { afterAll, beforeAll, inject } from 'vitest';
import { loadConfig } from '../../src/config/load.ts';
import { engineNamed } from '../../src/engines/index.ts';
import { collect } from '../../src/rig/cache/collect.ts';
import { localStore } from '../../src/rig/cache/local-store.ts';
import { databaseOf } from '../../src/rig/connect/connections.ts';
import { down } from '../../src/rig/down.ts';
import { up } from '../../src/rig/up.ts';
import { IMAGES } from './images.ts';
import { has, suite } from './needs.ts';
import { project } from './project.ts';

/** One cache for the whole run, so that a server which many suites need is initialised once. */
export const sharedCache = () => join(inject('scratch'), 'cache');

/** The shared cache's files for databases of this name. */
export const cachedStates = (name: string) =>
  globSync(`state-*-${name}-*`, { cwd: join(sharedCache(), 'entries'), absolute: true });

/** A task that keeps what is reported. */
export function quietTask(signal = new AbortController().signal) {
  const lines: string[] = [];
  const warnings: string[] = [];
  const reporter = { info: (line) => void lines.push(line), warn: (line) => void warnings.push(line), debug() {} };
  return { reporter, signal, lines, warnings };
}

/** Runs `up` in this process. The caller calls `stop`. */
export async function startRig(inputs, { directory = project(), cache = sharedCache(), signal = undefined } = {}) {
  const task = quietTask(signal);
  const journal = { ...task.reporter, mask() {}, open: () => ({ ...task.reporter, close() {} }) };
  const host = {
    stateDirectory: project(),
    lifetime: 'process',
    cacheDirectory: cache,
    store: localStore(cache),
    journal,
    signal: task.signal,
  };
  const rig = await up(await loadConfig({ 'cache-images': 'false', ...inputs }, directory), host);
  await collect(rig, host.store, task);
  const { lines, warnings } = task;
  return { rig, databases: rig.members.map(databaseOf), lines, warnings, stop: () => down(rig, task.reporter) };
}

/** The rows of the last statement, as the server's text. */
export async function rows(database, text: string) {
  const queries = await engineNamed(database.spec.engine).queries();
  return (await queries.query(database, text, quietTask())).at(-1).rows;
}

/** Where the server of this key of IMAGES runs. PostgreSQL needs only Node, so it runs natively if it has no image. */
export function runtimeFor(engine: string) {
  const native = engine === 'postgres' && !has('image:postgres');
  return native ? { runtime: 'native', need: `native:${engine}` } : { runtime: 'docker', need: `image:${engine}` };
}

/**
 * A suite for each of these keys of IMAGES, with one server. `fresh` makes a new database and user in it, from values
 * laid over the server's spec.
 */
export function onEngines(title: string, engines: string[], body, needs: string[] = [], inputs = {}) {
  for (const engine of engines) {
    const { runtime, need } = runtimeFor(engine);
    suite(`${title} on ${engine}`, [need, ...needs], () => {
      let started;
      beforeAll(async () => {
        started = await startRig({ databases: IMAGES[engine], runtime, ...inputs });
      });
      afterAll(() => started?.stop());

      async function fresh(overrides = {}) {
        const [member] = started.rig.members;
        const name = `t${randomBytes(4).toString('hex')}`;
        const database = databaseOf({
          ...member,
          spec: { ...member.spec, database: name, username: name, reset: false, ...overrides },
        });
        await (await engineNamed(member.spec.engine).administration()).setUp(database, member.password, quietTask());
        return database;
      }

      body({ engine, fresh, server: () => started.rig.members[0] });
    });
  }
}

/** The same on a server that counts writes, as `reset: true` makes it do. */
export const onResetting = (title: string, engines: string[], body, needs: string[] = []) =>
  onEngines(title, engines, body, needs, { reset: 'true' });
