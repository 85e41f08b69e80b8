// Writes the tables of inputs and outputs in docs/action.md from action.yml.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';

export const PAGE = new URL('../docs/action.md', import.meta.url);

const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const code = (text) => (text === undefined ? '' : `\`${text}\``);

function table(headings, rows) {
  return [headings, headings.map(() => '---'), ...rows].map(row).join('\n');
}

/** The page, with the text between its markers made afresh. */
export function currentPage() {
  const { inputs, outputs } = parse(readFileSync(new URL('../action.yml', import.meta.url), 'utf8'));
  const tables = {
    inputs: table(
      ['Input', 'Meaning', 'Default'],
      Object.entries(inputs).map(([name, input]) => [code(name), input.description, code(input.default)]),
    ),
    outputs: table(
      ['Output', 'Value'],
      Object.entries(outputs).map(([name, output]) => [code(name), output.description]),
    ),
  };
  return readFileSync(PAGE, 'utf8').replace(
    /(<!-- (\w+): generated .*-->\n)[\s\S]*?(<!-- end -->)/g,
    (_, start, name, end) => `${start}${tables[name]}\n${end}`,
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, currentPage());
