import { UsageError } from '../base/errors.ts';
import type { BaseImage, Build } from '../base/spec.ts';

interface Instruction {
  keyword: string;
  words: string[];
  line: number;
}

export interface Outline extends Pick<Build, 'bases' | 'steps' | 'reproducible'> {
  /** The image that the built one descends from. */
  ancestor: string;
}

const VARIABLE = /\$(?:(\w+)|\{(\w+)(?::?([-+])([^}]*))?\})/g;
const WORD = /(?:"[^"]*"|'[^']*'|\S)+/g;

function instructionsOf(text: string): Instruction[] {
  const continued = /^(?:#\s*\w+\s*=.*\n)*?#\s*escape\s*=\s*`/i.test(text) ? /`\s*$/ : /\\\s*$/;
  const joined: { text: string; line: number }[] = [];
  let open: (typeof joined)[number] | undefined;
  for (const [index, content] of text.split('\n').entries()) {
    if (/^\s*(#|$)/.test(content)) continue;
    const current = open ?? { text: '', line: index + 1 };
    if (!open) joined.push(current);
    current.text += content.replace(continued, '');
    open = continued.test(content) ? current : undefined;
  }
  return joined.map(({ text, line }) => {
    const [keyword = '', ...words] = text.match(WORD) ?? [];
    return { keyword: keyword.toUpperCase(), words, line };
  });
}

function expand(word: string, values: Map<string, string>): string {
  return word.replace(/["']/g, '').replace(VARIABLE, (_, bare, braced, operator, other) => {
    const value = values.get(bare ?? braced) ?? '';
    if (operator === '+') return value && other;
    return value || (other ?? '');
  });
}

/** Whether an instruction can give another result from the same context and base images. */
function reachesOut({ keyword, words }: Instruction): boolean {
  if (keyword === 'ADD') return words.some((word) => /:\/\/|^git@|\$/.test(word));
  return keyword === 'RUN' || keyword === 'ONBUILD' || words.some((word) => word.startsWith('--platform'));
}

/** Finds the images that a Dockerfile starts from. All else about it is for the Docker engine to judge. */
export function outlineOf(text: string, file: string, { args, target }: Pick<Build, 'args' | 'target'>): Outline {
  const values = new Map<string, string>();
  const stages: { name: string | undefined; ancestor: string }[] = [];
  const stageNamed = (name: string) => stages.find((stage) => stage.name === name.toLowerCase());
  const bases: BaseImage[] = [];
  const used: Instruction[] = [];

  for (const instruction of instructionsOf(text)) {
    const { keyword, words, line } = instruction;
    if (keyword === 'FROM' && target && stageNamed(target)) break;
    used.push(instruction);
    if (keyword === 'ARG' && stages.length === 0) {
      for (const [name = '', usual = ''] of words.map((word) => word.split(/=(.*)/s))) {
        values.set(name, Object.hasOwn(args, name) ? (args[name] ?? '') : expand(usual, values));
      }
    } else if (keyword === 'FROM') {
      const [written = '', , name] = words.filter((word) => !word.startsWith('--'));
      const image = expand(written, values);
      if (!/^[^:@].*[^:@]$|^\w$/.test(image)) {
        const hint = 'A variable in FROM needs an ARG above the first FROM, with a default or a value in "args".';
        throw new UsageError(`FROM names no image: "${image}".`, { place: { file, line }, hint });
      }
      const earlier = stageNamed(image);
      if (!earlier && image !== 'scratch') bases.push({ image, written, line });
      stages.push({ name: name?.toLowerCase(), ancestor: earlier?.ancestor ?? image });
    } else if (keyword === 'COPY') {
      const image = words.find((word) => word.startsWith('--from='))?.slice('--from='.length);
      if (image && !/^\d+$|\$/.test(image) && !stageNamed(image)) bases.push({ image, written: image, line });
    }
  }

  const last = stages.at(-1);
  if (!last) throw new UsageError('This Dockerfile has no FROM.', { place: { file } });
  if (target && !stageNamed(target)) throw new UsageError(`No stage is named "${target}".`, { place: { file } });
  return { ancestor: last.ancestor, bases, steps: used.map(({ line }) => line), reproducible: !used.some(reachesOut) };
}
