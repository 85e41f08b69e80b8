import * as z from 'zod/mini';

/** Later releases must keep opening this version. docs/failures.md describes it. */
export const FORMAT = 1;
export const MANIFEST = 'dbrig-snapshot.json';

const texts = z.record(z.string(), z.string());

/** The configuration keys that a snapshot may give. None of them names a path, port or command of the host. */
const keys = z.strictObject({
  // A Testcontainers URL could name a script.
  image: z.string().check(z.regex(/^(?!\w+:tc:)[\w.:/@-]+$/i)),
  platform: z.optional(z.string()),
  engine: z.string(),
  database: z.string(),
  username: z.string(),
  superuser: z.boolean(),
  schemas: z.array(z.string()),
  'extra-databases': z.optional(z.array(z.string())),
  settings: texts,
  env: texts,
  entrypoint: z.optional(z.array(z.string())),
  command: z.array(z.string()),
  storage: z.enum(['memory', 'disk']),
  reset: z.boolean(),
  tls: z.optional(z.boolean()),
});

const state = z.object({
  /** Absent for the seeded state. */
  database: z.optional(z.string().check(z.regex(/^[^\p{Cc}'\\]+$/u))),
  /** Compressed with gzip, beside the manifest. */
  file: z.string().check(z.regex(/^[\w-]+\.\d+\.snapshot\.gz$/)),
  sha256: z.string(),
  notes: z.unknown(),
});

export const manifestSchema = z.object({
  format: z.literal(FORMAT),
  databases: z
    .array(
      z.object({
        name: z.string().check(z.regex(/^[\w-]+$/)),
        keys,
        /** The server's configuration files, by their paths in the container. */
        texts: z.record(z.string().check(z.regex(/^(\/(?!\.\.(\/|$))[^/\p{Cc}]+)+$/u)), z.string()),
        states: z.array(state).check(z.minLength(1)),
      }),
    )
    .check(z.minLength(1)),
});

export type Manifest = z.infer<typeof manifestSchema>;
export type Described = Manifest['databases'][number];
export type Stored = Described['states'][number];
