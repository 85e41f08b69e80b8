import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createClient } from '@redis/client';
import { MongoClient } from 'mongodb';
import { createConnection } from 'mysql2/promise';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { IMAGES } from '../support/images.ts';
import { suite } from '../support/needs.ts';
import { project } from '../support/project.ts';
import { runner } from '../support/runner.ts';

const FILES = {
  'schema.sql': 'CREATE TABLE users (name text)',
  'users.sql': "INSERT INTO users VALUES ('Ada')",
  'users.json': '[{"_id": 1, "name": "Ada"}]',
  'keys.yml': 'user:1: {name: Ada}',
};

const DATABASES = `
main: {image: "${IMAGES.postgres}", migrations: schema.sql, fixtures: users.sql}
shop: {image: "${IMAGES.mariadb}", migrations: schema.sql, fixtures: users.sql}
documents: {image: "${IMAGES.mongodb}", fixtures: users.json}
cache: {image: "${IMAGES.redis}", fixtures: keys.yml}`;

/** Text that only the driver's own code has. */
const DRIVERS = { pg: 'SCRAM-SERVER-FIRST-MESSAGE', mongodb: 'MongoServerSelectionError', redis: 'XAUTOCLAIM' };

/** Runs the action, and says which drivers were in the modules that Node loaded. */
async function step(databases, inputs = {}) {
  const folder = project({
    'register.mjs': "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
    'hooks.mjs': `import { appendFileSync } from 'node:fs';
      export function load(url, context, next) {
        appendFileSync(new URL('loaded', import.meta.url), url + '\\n');
        return next(url, context);
      }`,
  });
  const { job, close } = runner();
  onTestFinished(close);
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(join(folder, 'register.mjs'))}` };
  const { use, run } = job({ files: FILES, env });
  const result = await use({ databases, 'cache-images': 'false', 'cache-state': 'false', ...inputs });
  expect(result.status, result.log).toBe(0);
  const modules = readFileSync(join(folder, 'loaded'), 'utf8').match(/^file:.*/gm);
  const code = modules.map((url) => readFileSync(new URL(url), 'utf8')).join();
  return { ...result, run, drivers: Object.keys(DRIVERS).filter((name) => code.includes(DRIVERS[name])) };
}

suite('several engines', ['image:postgres', 'image:mariadb', 'image:mongodb', 'image:redis'], () => {
  test('one step starts four, seeded, and a client reads each through its output', async () => {
    const { outputs, variables, drivers, log, run, post } = await step(DATABASES, { 'env-presets': 'spring' });
    expect(drivers).toEqual(['pg', 'mongodb', 'redis']);

    const postgres = new pg.Client(outputs['main-url']);
    await postgres.connect();
    expect((await postgres.query('SELECT * FROM users')).rows).toEqual([{ name: 'Ada' }]);
    const mariadb = await createConnection(outputs['shop-url']);
    expect((await mariadb.query('SELECT * FROM users'))[0]).toEqual([{ name: 'Ada' }]);
    const redis = await createClient({ url: outputs['cache-url'] }).connect();
    expect(await redis.hGet('user:1', 'name')).toBe('Ada');

    const mongodb = await MongoClient.connect(outputs['documents-url']);
    const users = mongodb.db().collection('users');
    const stream = users.watch([], { maxAwaitTimeMS: 10 });
    await stream.tryNext();
    await mongodb.withSession((session) =>
      session.withTransaction(async () => {
        await users.insertOne({ _id: 2, name: 'Grace' }, { session });
        expect(await users.distinct('name')).toEqual(['Ada']);
      }),
    );
    expect(await users.distinct('name')).toEqual(['Ada', 'Grace']);
    expect(await stream.next()).toMatchObject({ operationType: 'insert', fullDocument: { name: 'Grace' } });
    await Promise.all([postgres.end(), mariadb.end(), redis.close(), mongodb.close()]);

    expect(variables).toMatchObject({
      SPRING_DATASOURCE_URL: outputs['main-jdbc-url'],
      SPRING_DATA_MONGODB_URI: outputs['documents-url'],
      SPRING_MONGODB_URI: outputs['documents-url'],
      SPRING_DATA_REDIS_HOST: outputs['cache-host'],
      SPRING_DATA_REDIS_PORT: outputs['cache-port'],
      SPRING_DATA_REDIS_DATABASE: '0',
      SPRING_DATA_REDIS_PASSWORD: outputs['cache-password'],
      SPRING_REDIS_PASSWORD: outputs['cache-password'],
    });
    const sql = 'dbrig sql --name cache --no-header';
    expect(await run(`${sql} FLUSHALL; dbrig reset --name cache; ${sql} 'HGET user:1 name'`)).toBe('OK\nAda\n');

    const id = outputs['cache-container-id'];
    const shown = ['top', 'logs', 'inspect'].map((command) => execFileSync('docker', [command, id])).join();
    expect(shown + log).not.toContain(outputs['cache-password']);
    expect(await post()).toMatchObject({ status: 0, warnings: [] });
    expect(() => execFileSync('docker', ['inspect', id], { stdio: 'pipe' })).toThrow(/no such object/i);
  });

  test('a step with PostgreSQL alone loads no other driver', async () => {
    expect((await step(IMAGES.postgres)).drivers).toEqual(['pg']);
  });
});
