import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeError, UsageError } from '../../../src/base/errors.ts';
import { loadConfig } from '../../../src/config/load.ts';
import { pickRelease } from '../../../src/runtimes/native/npm.ts';
import { isReleaseOf, requestOf } from '../../../src/runtimes/native/request.ts';
import { project } from '../../support/project.ts';

async function request(keys) {
  const files = { 'dbrig.yml': JSON.stringify({ databases: { main: keys } }), 'image/Dockerfile': 'FROM postgres:17' };
  return requestOf((await loadConfig({}, project(files))).specs[0]);
}

test.each([
  ['postgres:17', 'PostgreSQL', '17', '17'],
  ['postgres:17.2-alpine3.21', 'PostgreSQL', '17.2', '17'],
  [`mirror.example:5000/library/postgres:16@sha256:${'0'.repeat(64)}`, 'PostgreSQL', '16', '16'],
  ['mysql:8.4.3', 'MySQL', '8.4.3', '8.4'],
  ['mysql:8', 'MySQL', '8', '8'],
  ['mariadb:10.11-jammy', 'MariaDB', '10.11', '10.11'],
])('%s asks for %s %s, and takes any %s', async (image, title, version, major) => {
  expect(await request({ image })).toMatchObject({ product: { title }, version, major });
});

test.each([
  [{ env: { TZ: 'UTC' } }, 'only a container has "env"'],
  [{ command: '-c jit=off' }, 'only a container has "command"'],
  [{ files: { '/etc/motd': 'image/Dockerfile' } }, 'only a container has "files"'],
  [{ image: undefined, build: 'image' }, 'only a container has "build"'],
  [{ image: 'jdbc:tc:postgresql:17:///shop?TC_TMPFS=/scratch:rw' }, 'only a container has "TC_TMPFS"'],
  [{ image: 'rabbitmq:3', engine: 'generic', ports: [5672] }, 'generic has no native runtime'],
  [{ 'storage-limit': '1g' }, 'only a container has "storage-limit"'],
  [{ image: 'postgis/postgis:17-3.5' }, 'may hold more than a plain PostgreSQL server'],
  [{ image: 'acme/db:17', engine: 'postgres' }, 'may hold more than a plain PostgreSQL server'],
  [{ image: 'mariadb:11', engine: 'mysql' }, 'may hold more than a plain MySQL server'],
  [{ image: 'postgres' }, 'names no released version'],
  [{ image: 'postgres:18beta1' }, 'names no released version'],
  [{ image: 'mysql:lts' }, 'names no released version'],
  [{ image: `postgres@sha256:${'0'.repeat(64)}` }, 'names no released version'],
])('%j needs a container', async (keys, reason) => {
  const error = await request({ image: 'postgres:17', ...keys }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(describeError(error)).toContain(reason);
  expect(error.hint).toContain('Install and start Docker');
});

test('a version is a release of exactly those that its numbers start with', () => {
  const numbers = fc.array(fc.constantFrom(0, 1, 10, 11), { minLength: 1, maxLength: 3 });
  const property = fc.property(numbers, numbers, (version, wanted) => {
    expect(isReleaseOf(version.join('.'), wanted.join('.'))).toBe(wanted.every((part, at) => part === version[at]));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ['17', '17.10.0-beta.10'],
  ['17.1', '17.1.0-beta.15'],
  ['17.3', '17.10.0-beta.10'],
])('the release for %s is %s', (version, release) => {
  const releases = ['17.1.0-beta.15', '17.10.0-beta.10', '17.10.0-beta.9', '17.9.0-beta.17', '18.0.0-beta.1'];
  expect(pickRelease(releases, { version, major: '17' })).toBe(release);
});
