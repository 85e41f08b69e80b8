import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'yaml';
import { tracesOf } from './job-traces.ts';
import { readLog, readPairs } from './runner-log.ts';

const ROOT = join(import.meta.dirname, '..', '..');
const FILES = ['OUTPUT', 'ENV', 'STATE', 'PATH', 'STEP_SUMMARY'];

export const manifest = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));

type Variables = Record<string, string>;
type Status = 'success' | 'failure' | 'cancelled';

export interface JobOptions {
  /** The workspace's files. */
  files?: Variables;
  /** What the runner gives to actions only, such as the addresses of its services. */
  env?: Variables;
  node?: string;
}

function inputVariables(inputs: Variables, status: Status): Variables {
  const unknown = Object.keys(inputs).find((name) => !(name in manifest.inputs));
  if (unknown) throw new Error(`action.yml has no input "${unknown}".`);
  const evaluated = (text = '') =>
    text.replace(/\$\{\{ (.*?) \}\}/, (_, name) => (name === 'job.status' ? status : ''));
  return Object.fromEntries(
    Object.entries<{ default?: string }>(manifest.inputs).map(([name, input]) => [
      `INPUT_${name.toUpperCase()}`,
      inputs[name] ?? evaluated(input.default),
    ]),
  );
}

/** Runs the bundles as GitHub's runner does, from a copy that has no node_modules. `close` runs any pending post step. */
export function runner() {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "dbrig runner's ")));
  const action = join(home, 'action');
  for (const path of ['dist', 'package.json']) cpSync(join(ROOT, path), join(action, path), { recursive: true });
  const pending = new Set<() => Promise<unknown>>();

  function job({ files = {}, env = {}, node = process.execPath }: JobOptions = {}) {
    const folder = mkdtempSync(join(home, 'job-'));
    const [workspace, temp, systemTemp] = ['workspace', 'temp', 'tmp'].map((name) => join(folder, name));
    for (const path of [workspace, temp, systemTemp]) mkdirSync(path);
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(workspace, path)), { recursive: true });
      writeFileSync(join(workspace, path), text);
    }
    const ambient = Object.entries(process.env).filter(
      ([name]) => !/^(ACT$|ACTIONS_|GITHUB_|RUNNER_|INPUT_|DBRIG_STATE_DIR$)/.test(name),
    );
    const shared = {
      ...Object.fromEntries(ambient),
      GITHUB_ACTIONS: 'true',
      GITHUB_JOB: 'test',
      GITHUB_SERVER_URL: 'https://github.com',
      GITHUB_WORKSPACE: workspace,
      RUNNER_TEMP: temp,
      TMPDIR: systemTemp,
      DBRIG_CACHE_DIR: join(folder, 'cache'),
    } as Variables;

    async function execute(script: string, variables: Variables, watch?: (child: ChildProcess) => void) {
      const exchange = mkdtempSync(join(folder, 'step-'));
      const paths = Object.fromEntries(FILES.map((name) => [`GITHUB_${name}`, join(exchange, name)]));
      for (const path of Object.values(paths)) writeFileSync(path, '');
      const started = performance.now();
      const child = spawn(node, [join(action, script)], {
        cwd: workspace,
        env: { ...shared, ...env, ...variables, ...paths },
      });
      let output = '';
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text) => {
          output += text;
        });
      }
      watch?.(child);
      const [status] = await once(child, 'close');
      const [outputs, exported, state, path, summary] = FILES.map((name) => readFileSync(join(exchange, name), 'utf8'));
      Object.assign(shared, readPairs(exported));
      for (const entry of path.split('\n').filter(Boolean)) shared.PATH = entry + delimiter + shared.PATH;
      const pairs = { outputs: readPairs(outputs), variables: readPairs(exported), state: readPairs(state) };
      return { status, summary, milliseconds: performance.now() - started, ...pairs, ...readLog(output) };
    }

    const stateVariables = (state: Variables) =>
      Object.fromEntries(Object.entries(state).map(([name, value]) => [`STATE_${name}`, value]));
    const steps = {
      workspace,
      /** The pre step of a `uses:` step. The result can run its main step, or its post step alone. */
      async pre(inputs: Variables) {
        const pre = await execute(manifest.runs.pre, inputVariables(inputs, 'success'));
        const state = stateVariables(pre.state);
        return {
          ...pre,
          prefetch: pre.state.prefetch && JSON.parse(pre.state.prefetch),
          main: () => steps.use(inputs, undefined, state),
          post: () => execute(manifest.runs.post, { ...inputVariables(inputs, 'failure'), ...state }),
        };
      },
      /** A `uses:` step. `watch` gets the running process, to signal it. */
      async use(inputs: Variables, watch?: (child: ChildProcess) => void, earlier: Variables = {}) {
        const main = await execute(manifest.runs.main, { ...inputVariables(inputs, 'success'), ...earlier }, watch);
        const state = { ...earlier, ...stateVariables(main.state) };
        const post = (status: Status = main.status === 0 ? 'success' : 'failure', watchPost?: typeof watch) => {
          pending.delete(post);
          return execute(manifest.runs.post, { ...inputVariables(inputs, status), ...state }, watchPost);
        };
        pending.add(post);
        const { directory } = JSON.parse(main.state.handover ?? '{}');
        return { ...main, post, leftovers: await tracesOf(directory, folder, [temp, systemTemp]) };
      },
      /** A `run:` step. Resolves to its output. */
      async run(script: string) {
        return (await promisify(execFile)('sh', ['-ec', script], { cwd: workspace, env: shared })).stdout;
      },
    };
    return steps;
  }

  async function close() {
    await Promise.all([...pending].map((post) => post()));
    rmSync(home, { recursive: true, force: true });
  }

  return { job, close };
}
