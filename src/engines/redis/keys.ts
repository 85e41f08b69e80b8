import { Failure, type Place } from '../../base/errors.ts';
import { didYouMean } from '../../base/suggest.ts';
import type { Tree } from '../../datasets/formats/tree.ts';
import { JSON_NUMBER, Literal, quoted, toJson, type Value } from '../../datasets/value.ts';
import type { Command } from './commands.ts';
import type { Words } from './connect.ts';

type Refuse = (problem: string) => never;
/** Gives the commands that create a key, each without the key. */
type Writer = (value: Value, refuse: Refuse) => Words[];

function text(value: Value, refuse: Refuse): string | Buffer {
  if (value === null) refuse('has a null, which Redis cannot hold. Write "" for empty text');
  if (typeof value === 'string' || Buffer.isBuffer(value)) return value;
  return value instanceof Literal ? value.text : toJson(value);
}

function items(value: Value, refuse: Refuse): Value[] {
  return Array.isArray(value) ? value : refuse('needs a list');
}

function pairs(value: Value, refuse: Refuse): [string, string | Buffer][] {
  if (!(value instanceof Map)) refuse('needs a mapping');
  return Array.from(value, ([name, item]) => [name, text(item, refuse)]);
}

/** Redis has no empty lists, sets or hashes. */
const unlessEmpty = (command: string, words: Words): Words[] => (words.length > 0 ? [[command, ...words]] : []);

function members(command: string): Writer {
  return (value, refuse) =>
    unlessEmpty(
      command,
      items(value, refuse).map((item) => text(item, refuse)),
    );
}

function scored([member, score]: [string, string | Buffer], refuse: Refuse): Words {
  const isNumber = JSON_NUMBER.test(String(score)) || /^[+-]?inf$/i.test(String(score));
  return isNumber ? [score, member] : refuse(`needs a number as the score of ${quoted(member)}`);
}

const WRITERS: Record<string, Writer> = {
  $string: (value, refuse) => [['SET', text(value, refuse)]],
  $json: (value) => [['SET', toJson(value)]],
  $list: members('RPUSH'),
  $set: members('SADD'),
  $hash: (value, refuse) => unlessEmpty('HSET', pairs(value, refuse).flat()),
  $zset: (value, refuse) =>
    unlessEmpty(
      'ZADD',
      pairs(value, refuse).flatMap((pair) => scored(pair, refuse)),
    ),
  $stream: (value, refuse) => items(value, refuse).map((entry) => ['XADD', '*', ...pairs(entry, refuse).flat()]),
};

function withType(value: Value): Map<string, Value> {
  if (!(value instanceof Map)) return new Map([[Array.isArray(value) ? '$list' : '$string', value]]);
  const fields = new Map([...value].filter(([name]) => name !== '$ttl'));
  if ([...fields.keys()].some((name) => name.startsWith('$'))) return value;
  return new Map([['$hash', fields], ...[...value].filter(([name]) => name === '$ttl')]);
}

function commandsOf(value: Value, refuse: Refuse): Words[] {
  const typed = withType(value);
  const types = Object.keys(WRITERS);
  const [type, other] = [...typed.keys()].filter((name) => name !== '$ttl');
  if (type === undefined || other !== undefined) refuse(`needs exactly one of ${types.join(', ')}`);
  const write = Object.hasOwn(WRITERS, type) ? WRITERS[type] : undefined;
  if (!write)
    refuse(`has the unknown type ${quoted(type)}.${didYouMean(type, types)} The types are ${types.join(', ')}`);
  const commands: Words[] = [['DEL'], ...write(typed.get(type) ?? null, refuse)];
  const ttl = typed.get('$ttl');
  if (ttl === undefined) return commands;
  const seconds = String(text(ttl, refuse));
  if (!/^[1-9]\d*$/.test(seconds)) refuse('needs a whole number of seconds as its $ttl');
  return [...commands, ['EXPIRE', seconds]];
}

/** The commands that give keys the values that a YAML or JSON file maps them to. */
export function keyCommands(tree: Tree, file: string): Command[] {
  return tree.documents.flatMap((top) => {
    if (!(top instanceof Map)) {
      const line = Array.isArray(top) ? tree.lines.get(top) : 1;
      throw new Failure('Expected a mapping of Redis keys to their values.', { place: { file, line } });
    }
    return [...top].flatMap(([key, value]) => {
      const place: Place = { file, line: tree.keyLines.get(key) };
      const refuse: Refuse = (problem) => {
        throw new Failure(`The key ${quoted(key)} ${problem}.`, { place });
      };
      return commandsOf(value, refuse).map(([name = '', ...rest]) => ({ place, words: [name, key, ...rest] }));
    });
  });
}
