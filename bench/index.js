// Usage: npm run bench [-- NAME...]
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const ALL = [
  'commits',
  'start',
  'compose',
  'images',
  'migrations',
  'datasets',
  'reset',
  'rows',
  'native',
  'cassandra',
  'post',
  'dumps',
  'parsers',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ALL;

for (const name of chosen) {
  if (!ALL.includes(name)) throw new Error(`There is no benchmark "${name}". There are ${ALL.join(', ')}.`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.js`, import.meta.url))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
