import * as z from 'zod/mini';
import type { Binding, Wait } from '../base/spec.ts';
import { converted, integer, type Kind, listOf, mappingOf, matching, text, words } from './values.ts';

const filled = matching(/\S/, 'text').schema;
const port = integer(1, 65535).schema;

export const commandLine: Kind<string[]> = { ...words, schema: words.schema.check(z.refine(([first]) => !!first)) };

const portNumbers: Kind<number[]> = {
  schema: z.union([
    listOf(integer(1, 65535)).schema,
    z.pipe(
      converted(z.string().check(z.regex(/^\d+([, ]+\d+)+$/)), (line) => line.split(/[, ]+/) as unknown),
      z.array(port),
    ),
  ]),
  expects: 'a port of the container, or a list of them',
};

const BINDING = /^(?:(?:(?:\[([\da-f:]+)\]|([\d.]+)):)?(\d+(?:-\d+)?)?:)?(\d+)(?:-(\d+))?(?:\/(tcp|udp))?$/i;

/** Docker's `[[ADDRESS:]HOST:]CONTAINER[/PROTOCOL]`, in which a port may be a range. None if it is anything else. */
function bindingsIn(text: string): Binding[] {
  const [, v6, v4, host, first, last = first, protocol] = BINDING.exec(text) ?? [];
  const outside = host?.split('-').map(Number) ?? [];
  const [from = 0, to = from] = outside;
  const length = Number(last) - Number(first) + 1;
  const isPort = (number: number): boolean => number >= 1 && number <= 65535;
  if (![Number(first), Number(last)].every(isPort) || (from > 0 && !outside.every(isPort))) return [];
  if (length > 1 && from > 0 && to - from + 1 !== length) return [];
  return Array.from({ length }, (_, at) => ({
    target: Number(first) + at,
    published: from === 0 ? undefined : length > 1 ? String(from + at) : host,
    address: v6 ?? v4,
    protocol: protocol?.toLowerCase() === 'udp' ? 'udp' : undefined,
  }));
}

export const ports: Kind<Binding[]> = {
  schema: z.pipe(
    converted(listOf(text).schema, (lines) => lines.flatMap((line) => line.split(/[, ]+/)).map(bindingsIn)).check(
      z.refine((lists) => lists.every((list) => list.length > 0)),
    ),
    z.transform((lists: Binding[][]) => lists.flat()),
  ),
  expects: 'a port of the container or HOST:CONTAINER, or a list of them',
};

export const credentials: Kind<{ username: string; password: string }> = {
  schema: z.strictObject({ username: text.schema, password: text.schema }),
  expects: 'a mapping with username and password',
  keys: ['username', 'password'],
};

const buildKeys = {
  context: z.optional(filled),
  dockerfile: z.optional(filled),
  target: z.optional(filled),
  args: z.optional(mappingOf(/^[^\s=]+$/, '').schema),
};

export const build: Kind<{ context?: string; dockerfile?: string; target?: string; args?: Record<string, string> }> = {
  schema: z.union([converted(filled, (context) => ({ context })), z.strictObject(buildKeys)]),
  expects: 'a folder, or a mapping with context, dockerfile, target and args',
  keys: Object.keys(buildKeys),
};

const path = matching(/^\/[!-~]*$/, '').schema;
const request = z.strictObject({
  path: z.optional(path),
  port: z.optional(port),
  status: z.optional(integer(100, 599).schema),
});
const waitKeys = {
  port: z.optional(portNumbers.schema),
  log: z.optional(filled),
  times: z.optional(integer(1, 1000).schema),
  http: z.optional(z.union([converted(path, (value) => ({ path: value })), request])),
  command: z.optional(commandLine.schema),
};

export const wait: Kind<Wait> = {
  schema: z.strictObject(waitKeys),
  expects: 'a mapping with any of port, log and times, http (a /path, or path, port and status) and command',
  keys: Object.keys(waitKeys),
};
