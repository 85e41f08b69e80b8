// Writes dbrig.schema.json from the keys that the validator knows. With --print it goes to stdout instead.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const root = join(import.meta.dirname, '..');

// Node 20 cannot import TypeScript.
const { outputFiles } = await build({
  stdin: {
    contents: "export * from './src/config/schema.ts'; export { toJSONSchema } from 'zod/mini';",
    resolveDir: root,
  },
  bundle: true,
  format: 'esm',
  platform: 'node',
  write: false,
  loader: { '.sql': 'text', '.sh': 'text' },
  // Engines load their drivers on demand, and nothing here asks for one.
  plugins: [
    {
      name: 'skip-dynamic-imports',
      setup: (it) =>
        it.onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : null)),
    },
  ],
});
const { KEYS, FILE_KEYS, toJSONSchema } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
);

function property({ schema, about, expects }) {
  const { $schema, ...shape } = toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  // A key that is left empty counts as absent.
  return { description: `${about} Expects ${expects}.`, anyOf: [...(shape.anyOf ?? [shape]), { type: 'null' }] };
}

const database = { $ref: '#/definitions/database' };
const text = { type: 'string' };

const whole = { anyOf: [text, ...['image', 'build'].map((key) => ({ type: 'object', required: [key] }))] };

const fileKeys = {
  databases: {
    description: 'A mapping of names to databases, or a list of databases that are named after their engines.',
    anyOf: [{ type: 'object', additionalProperties: database }, { type: 'array', items: database }, text],
  },
  compose: {
    description: 'Compose files whose services are started. Later files override.',
    anyOf: [{ type: 'array', items: text }, text, { type: 'null' }],
  },
  services: {
    description: 'The services of those files to start, with their dependencies. Defaults to all.',
    anyOf: [{ type: 'array', items: text }, text, { type: 'null' }],
  },
  'env-presets': {
    description: 'Frameworks and clients whose variables are exported too, such as spring or libpq.',
    anyOf: [{ type: 'array', items: text }, text, { type: 'null' }],
  },
  $schema: text,
};

const unknown = FILE_KEYS.find((key) => !fileKeys[key]);
if (unknown) throw new Error(`Describe the top-level key "${unknown}" in ${import.meta.filename}.`);

const schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'dbrig.yml',
  type: 'object',
  anyOf: [{ required: ['databases'] }, { required: ['compose'] }],
  // Only a Compose file can supply a database's image.
  if: { required: ['compose'] },
  else: {
    properties: {
      databases: { anyOf: [{ type: 'object', additionalProperties: whole }, { type: 'array', items: whole }, text] },
    },
  },
  properties: fileKeys,
  patternProperties: { '^x-': { description: 'Free for YAML anchors.' } },
  additionalProperties: false,
  definitions: {
    database: {
      anyOf: [
        { ...text, description: KEYS.image.about },
        {
          type: 'object',
          properties: Object.fromEntries(Object.entries(KEYS).map(([name, key]) => [name, property(key)])),
          additionalProperties: false,
        },
      ],
    },
  },
};

const json = `${JSON.stringify(schema, null, 2)}\n`;
if (process.argv.includes('--print')) process.stdout.write(json);
else writeFileSync(join(root, 'dbrig.schema.json'), json);
