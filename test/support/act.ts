import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { strFromU8, unzipSync } from 'fflate';
import { globSync } from 'tinyglobby';
import { afterAll, beforeAll } from 'vitest';
import { parse, stringify } from 'yaml';
import { repository } from './git.ts';
import { loopback } from './loopback.ts';
import { ROOT } from './needs.ts';
import { ownFile } from './own-files.ts';

export const WORKFLOW_FILE = '.github/workflows/test-with-databases.yml';

/** What a workflow writes after `uses:`. act is given this working tree in their place. */
export const ACTION = 'example/dbrig@v1';
export const WORKFLOW = `example/dbrig/${WORKFLOW_FILE}@v1`;
/** The inputs with which the reusable workflow fetches it. */
export const FETCHED = { 'action-repository': 'example/dbrig', 'action-ref': 'v1' };
/** act copies the project instead of fetching this action. */
export const CHECKOUT = { uses: 'actions/checkout@v7' };

export interface ActOptions {
  /** An image, or `-self-hosted`. */
  platform: string;
  /** Without them the job has no cache and no artifact service. */
  servers?: boolean;
  flags?: string[];
}

const inputOf = (name: string) => `\${{ inputs.${name} }}`;

/** Stands in for an action that cannot be fetched. */
function writeComposite(folder: string, names: string[], run: string) {
  mkdirSync(folder, { recursive: true });
  const inputs = Object.fromEntries(names.map((name) => [name, { description: name }]));
  const runs = { using: 'composite', steps: [{ shell: 'bash', run }] };
  writeFileSync(join(folder, 'action.yml'), stringify({ inputs, runs }));
}

/** act fetches every action that a workflow names, even for a skipped step, so each gets a local folder. */
function localRepositories(home: string) {
  const dbrig = join(home, 'checkout/example/dbrig/v1');
  for (const path of ['action.yml', 'package.json', 'dist', WORKFLOW_FILE]) {
    cpSync(join(ROOT, path), join(dbrig, path), { recursive: true });
  }
  const folders = new Map([[ACTION, dbrig]]);
  for (const step of parse(ownFile(WORKFLOW_FILE)).jobs.test.steps) {
    const name = /^actions\/(.+)@/.exec(step.uses)?.[1];
    if (!name) continue;
    const inputs = Object.keys(step.with);
    const copy = `cp -R "$GITHUB_ACTION_PATH/${inputOf('repository')}/${inputOf('ref')}" "${inputOf('path')}"`;
    const print = `echo ${name} with ${inputs.map(inputOf).join(' ')}`;
    writeComposite(join(home, name), inputs, name === 'checkout' ? copy : print);
    folders.set(step.uses, join(home, name));
  }
  return { dbrig, mapped: [...folders].map((pair) => pair.join('=')) };
}

function artifactsIn(folder: string) {
  return (existsSync(folder) ? globSync('**/*.zip', { cwd: folder, absolute: true }) : []).map((zip) => {
    const files = Object.entries(unzipSync(readFileSync(zip))).map(([name, bytes]) => [name, strFromU8(bytes)]);
    return { zip, name: basename(zip, '.zip'), files: Object.fromEntries(files) as Record<string, string> };
  });
}

async function freePort() {
  const server = await loopback(() => {});
  server.close();
  return server.host.split(':')[1];
}

/** Real act, with its servers on loopback. Its runs share one cache. */
export function actInstallation() {
  const home = mkdtempSync(join(tmpdir(), 'dbrig-act-'));
  const { dbrig, mapped } = localRepositories(home);

  async function run(project: string, job: object, { platform, servers = true, flags = [] }: ActOptions) {
    const folder = mkdtempSync(join(home, 'run-'));
    // act names a container after its job, and first removes any other of that name.
    const jobs = { [`test-${basename(home).slice(-6)}-${basename(folder).slice(-6)}`]: job };
    writeFileSync(join(folder, 'workflow.yml'), stringify({ name: 'Test', on: 'push', jobs }));
    const artifacts = join(folder, 'artifacts');
    const args = [
      ...['--json', '--rm', '--pull=false', '--concurrent-jobs=2', `--platform=ubuntu-latest=${platform}`],
      ...[`--workflows=${join(folder, 'workflow.yml')}`, `--action-cache-path=${join(folder, 'actions')}`],
      ...['--artifact-server-addr=127.0.0.1', '--cache-server-addr=127.0.0.1'],
      ...[`--artifact-server-port=${await freePort()}`, `--cache-server-path=${join(home, 'cache')}`],
      servers ? `--artifact-server-path=${artifacts}` : '--no-cache-server',
      // Otherwise act asks `gh` for the developer's token.
      '--secret=GITHUB_TOKEN=unused',
      ...mapped.map((mapping) => `--local-repository=${mapping}`),
      ...flags,
    ];
    const ambient = Object.entries(process.env).filter(([name]) => !/^(ACTIONS|GITHUB|RUNNER)_/.test(name));
    const env = { ...Object.fromEntries(ambient), ACT_DISABLE_VERSION_CHECK: '1', DBRIG_CACHE_DIR: folder };
    const child = spawn('act', args, { cwd: repository(project), env, stdio: ['ignore', 'pipe', 'pipe'] });
    const entries = [];
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on('line', (line) => entries.push(line[0] === '{' ? JSON.parse(line) : { msg: line }));
    }
    const [status] = await once(child, 'close');
    const commands = (name: string) => entries.filter(({ command }) => command === name);
    return {
      status,
      log: entries.map(({ msg }) => msg.trimEnd()).join('\n'),
      /** The values that an output took, one for each step that set it. */
      output: (name: string): string[] =>
        commands('set-output')
          .filter((entry) => entry.name === name)
          .map(({ arg }) => arg),
      summaries: commands('summary').map(({ content }) => content),
      warnings: commands('warning').map(({ arg }) => arg),
      errors: commands('error').map(({ arg }) => arg),
      artifacts: artifactsIn(artifacts),
    };
  }

  return { run, dbrig, close: () => rmSync(home, { recursive: true, force: true }) };
}

/** One installation for the tests of a suite. It is filled in before the first of them. */
export function actForSuite() {
  const act = {} as ReturnType<typeof actInstallation>;
  beforeAll(() => void Object.assign(act, actInstallation()));
  afterAll(() => act.close?.());
  return act;
}
