import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

function localImages() {
  try {
    const format = '{{.Repository}}:{{.Tag}}';
    return execFileSync('docker', ['images', '--format', format], { encoding: 'utf8', stdio: 'pipe' }).split('\n');
  } catch {
    return null;
  }
}

export default function setup({ provide }) {
  const bench = process.env.DBRIG_BENCH_DIR ?? join(homedir(), '.cache', 'dbrig-bench');
  process.env.PATH = `${process.env.PATH}${delimiter}${join(bench, 'bin')}`;
  provide('images', localImages());
  const scratch = mkdtempSync(join(tmpdir(), 'dbrig-test-'));
  // Some tests run a command as another user.
  chmodSync(scratch, 0o755);
  provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
