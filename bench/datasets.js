// Loads of a million rows into PostgreSQL: CSV against psql's \copy, and flat XML against a quarter of it.
import { closeSync, mkdirSync, openSync, statSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compare, execute, imageOf, megabytes, newFolder, printTable, ROUNDS, ratio, rig, time } from './measure.js';

const ROWS = 1_000_000;
const MOST_BYTES = 256e6;
// A YAML file is held whole.
const MOST_YAML_BYTES = 512e6;
const SCHEMA = `CREATE TABLE orders (id bigserial PRIMARY KEY, customer text NOT NULL, note text, quantity int,
  total numeric(12, 2), paid boolean, placed timestamp)`;
const COLUMNS = ['id', 'customer', 'note', 'quantity', 'total', 'paid', 'placed'];

const valuesOf = (n) => [
  n,
  `customer${(n * 7919) % 100_003}@example.com`,
  n % 4 === 0 ? '' : `Leave at door ${n % 977}, ring twice`,
  n % 50,
  (((n * 104_729) % 1_000_000) / 100).toFixed(2),
  n % 3 === 0,
  new Date(1.7e12 + n * 61_000).toISOString().slice(0, 19).replace('T', ' '),
];
const csvLine = (values) => `${values.map((value) => (`${value}`.includes(',') ? `"${value}"` : value))}\n`;
const xmlLine = (values) =>
  `<orders${values.map((value, at) => (value === '' ? '' : ` ${COLUMNS[at]}="${value}"`)).join('')}/>\n`;

function write(file, rows, head, line, tail = '') {
  mkdirSync(dirname(file), { recursive: true });
  const handle = openSync(file, 'w');
  writeSync(handle, head);
  for (let n = 1; n <= rows; n += 10_000) {
    writeSync(handle, Array.from({ length: 10_000 }, (_, offset) => line(valuesOf(n + offset))).join(''));
  }
  writeSync(handle, tail);
  closeSync(handle);
  return file;
}

const cwd = newFolder();
const csv = write(join(cwd, 'orders.csv'), ROWS, csvLine(COLUMNS), csvLine);
const xml = (rows) => write(join(cwd, `${rows}.xml`), rows, '<dataset>\n', xmlLine, '</dataset>\n');
const [quarter, whole] = [xml(ROWS / 4), xml(ROWS)];
const YAML_ROWS = 90_000;
const yamlRow = (values) => `  - ${values.map((value, at) => `${COLUMNS[at]}: ${value}`).join('\n    ')}\n`;
const yaml = write(join(cwd, 'rows.yml'), YAML_ROWS, 'orders:\n', yamlRow);
const dbrig = rig({ cwd, memory: true });
const peaks = {};

try {
  const { url } = JSON.parse((await dbrig('up', '--json', '--databases', imageOf('postgres:15'))).stdout).postgres;
  const psql = (command) => execute('psql', [url, '-XAtq', '-v', 'ON_ERROR_STOP=1', '-c', command]);
  await psql(SCHEMA);

  const timed = (name, rows, load) => async () => {
    await psql('TRUNCATE orders; CHECKPOINT');
    const { milliseconds, peakBytes = 0 } = await load();
    const loaded = Number((await psql('SELECT count(*) FROM orders')).stdout);
    if (loaded !== rows) throw new Error(`${name} loaded ${loaded} rows, not ${rows}.`);
    peaks[name] = Math.max(peaks[name] ?? 0, peakBytes);
    return milliseconds;
  };
  const times = await compare(
    {
      copy: timed('copy', ROWS, () => psql(`\\copy orders FROM '${csv}' CSV HEADER`)),
      csv: timed('csv', ROWS, () => dbrig('load', csv)),
      quarter: timed('quarter', ROWS / 4, () => dbrig('load', quarter)),
      yaml: timed('yaml', YAML_ROWS, () => dbrig('load', yaml)),
      whole: timed('whole', ROWS, () => dbrig('load', whole)),
    },
    Math.min(ROUNDS, 3),
  );

  const peak = (name) => megabytes(peaks[name]);
  printTable(
    'Loading data sets into PostgreSQL',
    ['Load', 'Time', 'Ratio', 'Target', 'Peak memory'],
    [
      ["psql's `\\copy`, 1,000,000 rows", time(times.copy), '', '', ''],
      ['CSV, 1,000,000 rows', time(times.csv), `${ratio(times.csv, times.copy)} of \`\\copy\``, '1.6', peak('csv')],
      [`YAML, ${megabytes(statSync(yaml).size)}`, time(times.yaml), '', '', peak('yaml')],
      ['Flat XML, 250,000 rows', time(times.quarter), '', '', peak('quarter')],
      [
        'Flat XML, 1,000,000 rows',
        time(times.whole),
        `${ratio(times.whole, times.quarter)} of 250,000`,
        'about 4',
        peak('whole'),
      ],
    ],
  );
  const { yaml: held, ...streamed } = peaks;
  if (Math.max(...Object.values(streamed)) >= MOST_BYTES || held >= MOST_YAML_BYTES) process.exitCode = 1;
} finally {
  await dbrig('down');
}
