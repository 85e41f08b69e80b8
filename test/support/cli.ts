import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from './needs.ts';
import { project } from './project.ts';
import { sharedCache } from './servers.ts';

export const CLI = join(ROOT, 'dist', 'cli.js');

const ambient = () =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GITHUB|RUNNER)_/.test(name)));

/** Starts the bundled CLI. The promise has `child`, to signal it, and `seen`, its output so far. */
export function dbrig(args: string[], { cwd = ROOT, env = {}, input = '', node = process.execPath } = {}) {
  const child = spawn(node, [CLI, ...args], { cwd, env: { ...ambient(), DBRIG_CACHE_DIR: sharedCache(), ...env } });
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  const ended = once(child, 'close').then(([status]) => ({ status, ...seen }));
  return Object.assign(ended, { child, seen });
}

/** A project with a state directory of its own, for one test. What `up` started there is removed afterwards. */
export function workspace(files = {}, variables = {}) {
  const [cwd, state] = [project(files), project()];
  const env = { DBRIG_STATE_DIR: state, ...variables };
  const run = (...args: string[]) => dbrig(args, { cwd, env });
  onTestFinished(async () => {
    if (existsSync(join(state, 'rig.json'))) await run('down');
  });

  /** Resolves to stdout, and rejects with stderr if the command fails. */
  async function ok(...args: string[]) {
    const { status, stdout, stderr } = await run(...args);
    if (status !== 0) throw new Error(`dbrig ${args[0]} exited with ${status}:\n${stderr}`);
    return stdout;
  }

  return { cwd, state, env, run, ok };
}
