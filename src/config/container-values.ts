import * as z from 'zod/mini';
import type { Wait } from '../base/spec.ts';
import { converted, integer, type Kind, listOf, mappingOf, matching, words } from './values.ts';

const filled = matching(/\S/, 'text').schema;
const port = integer(1, 65535).schema;

export const commandLine: Kind<string[]> = { ...words, schema: words.schema.check(z.refine(([first]) => !!first)) };

export const ports: Kind<number[]> = {
  schema: z.union([
    listOf(integer(1, 65535)).schema,
    z.pipe(
      converted(z.string().check(z.regex(/^\d+([, ]+\d+)+$/)), (line) => line.split(/[, ]+/) as unknown),
      z.array(port),
    ),
  ]),
  expects: 'a port of the container, or a list of them',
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
  port: z.optional(ports.schema),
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
