// dbrig's CSV and JSON parsers against the libraries that could take their place, on text that is in memory.
import { join } from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import { build } from 'esbuild';
import { visit } from 'jsonc-parser';
import { compare, newFolder, printTable, ROOT, ratio, time } from './measure.js';

const outfile = join(newFolder(), 'parsers.mjs');
const contents = "export * from './csv-parser.ts'; export * from './parse-json.ts';";
await build({
  stdin: { contents, resolveDir: join(ROOT, 'src/datasets/formats') },
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
});
const { CsvParser, parseJson } = await import(outfile);

const rows = Array.from({ length: 200_000 }, (_, n) => [
  n,
  `customer${n}@example.com`,
  n % 4 ? `Door ${n}, ring twice` : '',
  n / 100,
  n % 3 === 0,
]);
const csv = rows.map((row) => `${row.map((value) => (`${value}`.includes(',') ? `"${value}"` : value))}\n`).join('');
const json = JSON.stringify(
  rows.map((row) => ({ ...row })),
  null,
  1,
);

const timed = (work) => () => {
  const started = performance.now();
  work();
  return performance.now() - started;
};
const took = await compare(
  {
    ownCsv: timed(() => new CsvParser('', { delimiter: ',' }).push(csv, true)),
    plain: timed(() => parseCsv(csv)),
    exact: timed(() => parseCsv(csv, { cast: (value, { quoting }) => (value === '' && !quoting ? null : value) })),
    ownJson: timed(() => parseJson(json, '')),
    jsonc: timed(() => visit(json, { onLiteralValue: (_value, at, length) => json.slice(at, at + length) })),
  },
  3,
);
printTable(
  'Parsing 200,000 rows',
  ['Library', 'Its time', "dbrig's parser", 'Ratio'],
  [
    ['`csv-parse`', time(took.plain), time(took.ownCsv), ratio(took.plain, took.ownCsv)],
    ['`csv-parse`, telling `""` from NULL', time(took.exact), time(took.ownCsv), ratio(took.exact, took.ownCsv)],
    ['`jsonc-parser`, building no values', time(took.jsonc), time(took.ownJson), ratio(took.jsonc, took.ownJson)],
  ],
);
