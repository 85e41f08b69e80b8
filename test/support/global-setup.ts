import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { findInstalled } from '../../src/runtimes/native/installed.ts';
import { requestOf } from '../../src/runtimes/native/request.ts';
import { BENCH } from './bench.ts';
import { IMAGES } from './images.ts';

function localImages() {
  try {
    const format = '{{.Repository}}:{{.Tag}}';
    return execFileSync('docker', ['images', '--format', format], { encoding: 'utf8', stdio: 'pipe' }).split('\n');
  } catch {
    return null;
  }
}

/** The keys of IMAGES whose servers can run natively: from installed binaries, or from a download. */
async function nativeServers() {
  const keys = [];
  for (const engine of ['postgres', 'mariadb', 'mysql', 'redis']) {
    const request = await requestOf({ engine, image: IMAGES[engine], env: {} }).catch(() => undefined);
    if (!request) continue;
    if (request.product.download || (await findInstalled(request, new AbortController().signal)).binaries) {
      keys.push(engine);
    }
  }
  return keys;
}

export default async function setup({ provide }) {
  process.env.PATH = [process.env.PATH, join(BENCH, 'bin'), join(BENCH, 'mysql', 'bin')].join(delimiter);
  provide('images', localImages());
  provide('natives', await nativeServers());
  const scratch = mkdtempSync(join(tmpdir(), 'dbrig-test-'));
  // Some tests run a command as another user.
  chmodSync(scratch, 0o755);
  provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
