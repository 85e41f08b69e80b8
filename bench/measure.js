// What the benchmarks share. Each compares its contenders within one run, taking turns, and prints Markdown.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, homedir, tmpdir, totalmem } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CLI = join(ROOT, 'dist', 'cli.js');
export const CORPUS = resolve(ROOT, process.env.DBRIG_CORPUS ?? '../shared/corpus');
export const ROUNDS = Number(process.env.DBRIG_BENCH_ROUNDS ?? 5);

const TOOLS = join(process.env.DBRIG_BENCH_DIR ?? join(homedir(), '.cache', 'dbrig-bench'), 'bin');
process.env.PATH = `${TOOLS}${delimiter}${process.env.PATH}`;

/** `postgres:15`, as the test bench's stand-in or, with DBRIG_TEST_IMAGES=official, as it is. */
export const imageOf = (name) => (process.env.DBRIG_TEST_IMAGES === 'official' ? name : `dbrig-test/${name}`);

const scratch = mkdtempSync(join(tmpdir(), 'dbrig-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files. It goes when the benchmark ends. */
export function newFolder(files = {}) {
  const folder = mkdtempSync(join(scratch, 'folder-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** A new folder whose dbrig.yml describes one database, `main`. */
export const projectOf = (main) => newFolder({ 'dbrig.yml': JSON.stringify({ databases: { main } }) });

/** Runs a program to its end. Rejects if it fails. */
export async function execute(file, args, { env = {}, ...options } = {}) {
  const started = performance.now();
  const child = spawn(file, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`${file} ${args.join(' ')} exited with ${status}:\n${output.stderr}`);
  return { ...output, milliseconds: performance.now() - started };
}

/** The CLI, with a state directory and a cache of its own. Results have `peakBytes` if `memory` is set. */
export function rig({ cwd = ROOT, cache = newFolder(), memory = false, cli = CLI } = {}) {
  const state = newFolder();
  const env = { DBRIG_STATE_DIR: state, DBRIG_CACHE_DIR: cache };
  const peak = join(state, 'peak');
  const probe = `import{writeFileSync as w}from'node:fs';process.on('exit',()=>w(${JSON.stringify(peak)},''+process.resourceUsage().maxRSS))`;
  const flags = memory ? ['--import', `data:text/javascript,${encodeURIComponent(probe)}`] : [];
  async function dbrig(...args) {
    const result = await execute(process.execPath, [...flags, cli, ...args], { cwd, env });
    return memory ? { ...result, peakBytes: Number(readFileSync(peak, 'utf8')) * 1024 } : result;
  }
  const members = () => JSON.parse(readFileSync(join(state, 'rig.json'), 'utf8')).members;
  return Object.assign(dbrig, { state, members });
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Each contender resolves to its milliseconds. They take turns, and the result has the median of each. */
export async function compare(contenders, rounds = ROUNDS) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, contender] of Object.entries(contenders)) samples[name].push(await contender());
  }
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
}

export const time = (ms) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
export const ratio = (part, whole) => (part / whole).toFixed(2);

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  const machine = `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`;
  console.log(`\n${title}. ${machine}.\n\n${lines.join('\n')}`);
}
