import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, readlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { expect, onTestFinished, test, vi } from 'vitest';
import { localStore } from '../../../src/rig/cache/local-store.ts';
import { ensureDownloaded, keepArchive } from '../../../src/runtimes/native/download.ts';
import { loopback } from '../../support/loopback.ts';
import { suite } from '../../support/needs.ts';
import { NPMS } from '../../support/npm.ts';
import { project } from '../../support/project.ts';
import { quietTask } from '../../support/servers.ts';

const download = { package: '@dbrig-test/server', server: 'bin/server', links: 'links.json' };
const digest = (algorithm, bytes, encoding) => createHash(algorithm).update(bytes).digest(encoding);

function archiveOf(link) {
  const cwd = project({
    'package/package.json': JSON.stringify({ name: download.package, version: '17.2.0-beta.1' }),
    'package/bin/server': 'a program',
    'package/links.json': JSON.stringify([link]),
  });
  chmodSync(join(cwd, 'package/bin/server'), 0o700);
  create({ cwd, file: join(cwd, 'a.tgz'), gzip: true, sync: true }, ['package']);
  return readFileSync(join(cwd, 'a.tgz'));
}

/** A registry with one release, which only the project's .npmrc names. */
async function registry({
  link = { source: 'bin/server', target: 'bin/alias' },
  checksums = (bytes) => ({ integrity: `sha512-${digest('sha512', bytes, 'base64')}` }),
} = {}) {
  const archive = archiveOf(link);
  const service = await loopback((request, response) => {
    const dist = { tarball: `${service.url}/server.tgz`, ...checksums(archive) };
    const release = { name: download.package, version: '17.2.0-beta.1', dist };
    const listing = {
      name: release.name,
      'dist-tags': { latest: release.version },
      versions: { [release.version]: release },
    };
    response.end(request.url === '/server.tgz' ? archive : JSON.stringify(listing));
  });
  vi.stubEnv('npm_config_cache', project());
  vi.stubEnv('npm_config_fetch_retries', '0');
  onTestFinished(() => {
    vi.unstubAllEnvs();
    service.close();
  });
  const directory = project({
    'package.json': '{}',
    '.npmrc': `@dbrig-test:registry=${service.url}\nnoproxy=127.0.0.1\n`,
  });
  const store = localStore(project());

  async function fetch({ cacheDirectory = project(), major = '17', cacheImages = true, signal = undefined } = {}) {
    const task = quietTask(signal);
    const settings = { cacheImages, timeout: 120_000 };
    const order = { request: { version: major, major }, download, directory, cacheDirectory, store, settings };
    const result = await ensureDownloaded(order, task);
    if (result.uncached) await keepArchive(result.uncached, store, task);
    return { ...result, warnings: task.warnings };
  }

  return { ...service, fetch };
}

test('a package is downloaded once, and then comes from the machine or the cache store', async () => {
  const { fetch, requests } = await registry();
  const cacheDirectory = project();
  const { root, cacheHit } = await fetch({ cacheDirectory });
  expect([readlinkSync(join(root, 'bin/alias')), cacheHit]).toEqual(['server', false]);
  expect(requests.splice(0)).toContain('GET /server.tgz');

  expect(await fetch({ cacheDirectory })).toEqual({ root, cacheHit: false, warnings: [] });
  expect(await fetch()).toMatchObject({ cacheHit: true, warnings: [] });

  truncateSync(join(root, 'bin/server'), 1);
  expect((await fetch({ cacheDirectory })).warnings).toEqual([expect.stringContaining('are damaged')]);
  expect(readFileSync(join(root, 'bin/alias'), 'utf8')).toBe('a program');
  expect(requests).toEqual([]);
});

test('a registry that lists only the SHA-1 will do, and `fallback` outlasts its outage', async () => {
  const { fetch, fail } = await registry({ checksums: (bytes) => ({ shasum: digest('sha1', bytes, 'hex') }) });
  expect(await fetch({ cacheImages: 'fallback' })).toMatchObject({ cacheHit: false, warnings: [] });
  fail(500);
  expect(await fetch({ cacheImages: 'fallback' })).toMatchObject({
    cacheHit: true,
    warnings: [expect.stringMatching(/Using the cached copy .* 500/)],
  });
});

test.each([
  [
    'another checksum',
    { checksums: () => ({ integrity: `sha512-${digest('sha512', '', 'base64')}` }) },
    '17',
    /checksum/,
  ],
  ['no checksum', { checksums: () => ({}) }, '17', /checksum/],
  ['no release of the major version', {}, '1', /no release of version 1$/],
  ['a link out of the package', { link: { source: 'bin/server', target: '../../out' } }, '17', /leads out/],
])('%s fails, and leaves no files', async (_, options, major, message) => {
  const cacheDirectory = project();
  await expect((await registry(options)).fetch({ cacheDirectory, major })).rejects.toThrow(message);
  expect(readdirSync(join(cacheDirectory, 'binaries'))).toEqual([]);
});

test('a download that stalls can be interrupted, and leaves no files', async () => {
  const { fetch, fail, requests } = await registry();
  fail('silent');
  const [cacheDirectory, controller] = [project(), new AbortController()];
  const outcome = fetch({ cacheDirectory, signal: controller.signal }).catch((error) => error.message);
  await expect.poll(() => requests).not.toEqual([]);
  controller.abort(new Error('Interrupted.'));
  expect(await outcome).toBe('Interrupted.');
  expect(readdirSync(join(cacheDirectory, 'binaries'))).toEqual([]);
});

for (const npm of NPMS) {
  suite(`npm ${npm.major}`, [npm.program], () => {
    test('downloads a package, and tells a wrong checksum from a right one', async () => {
      vi.stubEnv('PATH', npm.path);
      expect(await (await registry()).fetch()).toMatchObject({ cacheHit: false, warnings: [] });
      const wrong = await registry({ checksums: () => ({ shasum: digest('sha1', '', 'hex') }) });
      await expect(wrong.fetch()).rejects.toThrow(/checksum/);
    });
  });
}
