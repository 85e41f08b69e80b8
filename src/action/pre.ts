import { spawn } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as core from '@actions/core';
import { messageOf } from '../base/errors.ts';
import { processNumbered } from '../rig/cleanup/processes.ts';
import { bundle } from './bundles.ts';
import { jobSlot, type Prefetch } from './prefetch/handle.ts';

// The step only starts a process, so it can neither delay nor fail the job.
try {
  if (core.getInput('prefetch').toLowerCase() !== 'false') {
    const directory = mkdtempSync(join(process.env.RUNNER_TEMP || tmpdir(), 'dbrig-prefetch-'));
    const slot = jobSlot();
    const child = spawn(process.execPath, [bundle('prefetch'), directory, slot], {
      cwd: directory,
      detached: true,
      stdio: 'ignore',
    });
    child.on('error', () => {}).unref();
    if (child.pid)
      core.saveState('prefetch', { directory, slot, process: processNumbered(child.pid) } satisfies Prefetch);
  }
} catch (error) {
  core.debug(`Nothing is prefetched: ${messageOf(error)}`);
}
