import * as z from 'zod/mini';
import { LAYOUTS } from '../base/layouts.ts';
import { CONVENTIONS } from '../base/spec.ts';
import { ENGINES } from '../engines/index.ts';
import { build, commandLine, credentials, ports, wait } from './container-values.ts';
import {
  converted,
  flag,
  integer,
  type Kind,
  listOf,
  mappingOf,
  matching,
  oneOf,
  size,
  text,
  words,
} from './values.ts';

interface Key<T> extends Kind<T> {
  about: string;
}

function key<T>(kind: Kind<T>, about: string): Key<T> {
  return { ...kind, about };
}

const name = matching(/^[\p{L}\p{Nd}_][\p{L}\p{Nd}_-]*$/u, 'a name of letters, digits, "_" and "-"');
const password = matching(/^[^\p{Cc}]*$/u, 'one line of text');
const paths = listOf(matching(/\S/, 'a path'), 'a folder, file or glob, or a list of them');
const image = matching(
  /^([\w.-]+(:\d+)?\/)?[a-z0-9][a-z0-9._/-]*(:\w[\w.-]{0,127})?(@sha256:[0-9a-f]{64})?$/,
  'an image reference such as postgres:17',
);
const placeholders: Kind<Record<string, string> | false> = {
  schema: z.union([
    mappingOf(/./, '').schema,
    converted(z.union([z.literal(false), z.literal('false')]), () => false as const),
  ]),
  expects: 'a mapping of names to values, or false',
};

/** The keys that describe one database. */
export const KEYS = {
  image: key(image, 'Any image reference, digests included, or a Testcontainers URL.'),
  build: key(build, 'A folder with a Dockerfile, in place of image.'),
  platform: key(
    matching(/^\w+(\/[\w-]+){0,2}$/, 'a platform such as linux/amd64'),
    "Defaults to DOCKER_DEFAULT_PLATFORM, or the engine's own.",
  ),
  engine: key(oneOf(ENGINES.map((engine) => engine.name)), "Defaults to what the image's name suggests."),
  database: key(name, 'The name of the database.'),
  username: key(name, 'The account that is exported.'),
  password: key(password, 'Defaults to a random one for each start. "" gives an open login.'),
  'admin-password': key(password, "The administrator's password. Defaults to the user's."),
  'extra-databases': key(listOf(name), 'More databases, empty and owned by the user.'),
  tls: key(flag, 'Serve TLS, with a certificate authority that is made for this start.'),
  port: key(integer(1, 65535), 'The port on the host. Defaults to a free one.'),
  superuser: key(flag, 'false gives an owner with no server-wide rights.'),
  schemas: key(listOf(name), 'Created before migrations.'),
  init: key(paths, 'SQL files run as the administrator before migrations.'),
  migrations: key(paths, 'Migration folders, files or globs, in order.'),
  layout: key(oneOf(LAYOUTS), 'The migration layout. Detected by default.'),
  'history-table': key(
    matching(/^[^.\p{Cc}]+(\.[^.\p{Cc}]+)?$/u, 'a name such as table or schema.table'),
    "The migration history table. Defaults to the layout's own.",
  ),
  placeholders: key(placeholders, "Values for Flyway's placeholders, or false to leave them as they are."),
  'migrate-command': key(text, 'A shell command run after migrations, with the connection in its environment.'),
  'cache-key-files': key(paths, 'What migrate-command depends on. Its result is cached only when this is given.'),
  fixtures: key(paths, 'SQL files and data sets, in order.'),
  encoding: key(matching(/^[\w-]+$/, 'an encoding such as windows-1252'), 'For files that are not Unicode.'),
  'date-order': key(oneOf(['dmy', 'mdy', 'ymd']), 'How to read a date such as 03/04/2024 in a data set.'),
  'decimal-mark': key({ ...oneOf(['.', ',']), expects: '"." or ","' }, 'How to read a number such as 1,234.'),
  delimiter: key(matching(/^.$/su, 'one character'), 'The field separator of CSV files.'),
  conventions: key(oneOf(CONVENTIONS), "Gives that tool's markers their meaning in data sets."),
  settings: key(mappingOf(/^[A-Za-z_][\w.-]*$/, 'a mapping of setting names to values'), 'Server settings.'),
  env: key(mappingOf(/^[^\s=]+$/, 'a mapping of variable names to values'), "The container's environment."),
  entrypoint: key(words, "In place of the image's entrypoint."),
  options: key(words, 'Options of docker create, as in a services block.'),
  volumes: key(listOf(text), 'SOURCE:TARGET, as in a services block. Files are copied in, and data starts empty.'),
  credentials: key(credentials, "A login for the image's registry."),
  command: key(words, "The container's arguments."),
  files: key(
    mappingOf(/^\//, 'a mapping of absolute paths in the container to files or folders'),
    'Copied into the container before it starts.',
  ),
  ports: key(ports, 'Ports to publish. The first of a generic container is exported as port.'),
  wait: key(wait, 'When a generic container is ready. Defaults to when its first port is open.'),
  client: key(commandLine, 'The command in a generic container that takes scripts on stdin.'),
  url: key(text, 'A template for the url of a generic container.'),
  'jdbc-url': key(text, 'A template for the jdbc-url of a generic container.'),
  storage: key(oneOf(['memory', 'disk']), 'Where the data lives.'),
  'storage-limit': key(size, 'The most that data in memory may take. Defaults to half of the memory.'),
  reset: key(flag, 'Install dbrig_reset().'),
  copies: key(integer(0, 256), 'Extra identical databases, named <database>_1 to <database>_N.'),
  export: key(
    mappingOf(/^[A-Za-z_]\w*$/, 'a mapping of variable names to templates'),
    'More variables, from templates such as "{host}:{port}".',
  ),
};

export type KeyName = keyof typeof KEYS;
export type Values = { [K in KeyName]?: (typeof KEYS)[K] extends Kind<infer T> ? T : never };

/** Every engine honours these. It declares any others in `Engine.keys`. */
export const COMMON_KEYS: readonly KeyName[] = [
  'image',
  'build',
  'platform',
  'engine',
  'password',
  'port',
  'env',
  'entrypoint',
  'command',
  'ports',
  'credentials',
  'files',
  'export',
];

/** The keys at the top of a configuration file. Those that start with `x-` are free for YAML anchors. */
export const FILE_KEYS = ['databases', 'compose', 'services', 'env-presets', '$schema'];
