import { UsageError } from '../base/errors.ts';
import type { Source } from '../base/files.ts';
import { type Binding, type DatabaseSpec, isOpen } from '../base/spec.ts';
import { didYouMean } from '../base/suggest.ts';
import { objectionToExports } from '../base/templates.ts';
import type { Engine, Objection } from '../engines/engine.ts';
import { ENGINES, engineNamed, engineOfImage } from '../engines/index.ts';
import { filesFor, originOf } from './container.ts';
import type { Entry, Written } from './description.ts';
import { isTestcontainersUrl } from './image-list.ts';
import { COMMON_KEYS, KEYS, type KeyName, type Values } from './schema.ts';
import { resolveSources } from './sources.ts';
import type { Kind } from './values.ts';

export function parseValue<T>(key: string, kind: Kind<T>, { value, place }: Omit<Written, 'directory'>): T {
  const result = kind.schema.safeParse(value);
  if (result.success) return result.data;
  const { keys } = kind;
  const isMapping = typeof value === 'object' && !Array.isArray(value);
  const unknown = keys && isMapping && Object.keys(value ?? {}).find((inner) => !keys.includes(inner));
  if (unknown) throw new UsageError(`Unknown key "${unknown}" in "${key}".${didYouMean(unknown, keys)}`, { place });
  const shown = /password|credentials|options/.test(key) ? '' : `, not ${JSON.stringify(value).slice(0, 120)}`;
  throw new UsageError(`"${key}" must be ${kind.expects}${shown}.`, { place });
}

function valuesOf(entry: Entry): Values {
  const values: Record<string, unknown> = {};
  for (const [key, written] of entry.keys) {
    if (!Object.hasOwn(KEYS, key)) {
      throw new UsageError(`Unknown key "${key}".${didYouMean(key, Object.keys(KEYS))}`, { place: written.place });
    }
    if (written.value === null || (written.value === '' && !key.endsWith('password'))) continue;
    values[key] = parseValue<unknown>(key, KEYS[key as KeyName], written);
  }
  return values;
}

function engineOf(image: string, values: Values, entry: Entry): Engine {
  const engine = values.engine ? engineNamed(values.engine) : engineOfImage(image);
  if (engine) return engine;
  const names = ENGINES.map(({ name }) => name);
  const guess = didYouMean(image.replace(/[:@][^/]*$/, ''), names);
  throw new UsageError(`The name of the image "${image}" does not tell its engine.${guess}`, {
    place: entry.keys.get('image')?.place ?? entry.place,
    hint: `Describe the database as a mapping, and set "engine" to one of ${names.join(', ')}.`,
  });
}

function objectionTo(spec: DatabaseSpec, values: Values, engine: Engine): Objection | undefined {
  const asksForSomething = (key: string): boolean =>
    ![false, 0].includes(values[key as KeyName] as never) || key === 'superuser';
  const honoured = [...COMMON_KEYS, ...engine.keys];
  const key = Object.keys(values).find((key) => !honoured.includes(key) && asksForSomething(key));
  if (key) return { key, message: `The ${engine.name} engine does not support "${key}".` };
  if (spec.cacheKeyFiles.length > 0 && !spec.migrateCommand) {
    return { key: 'cache-key-files', message: '"cache-key-files" has no effect without "migrate-command".' };
  }
  if (spec.storageLimit && spec.storage !== 'memory') {
    return { key: 'storage-limit', message: '"storage-limit" needs "storage: memory".' };
  }
  const exposed = isOpen(spec) && spec.bindings?.find(({ address }) => address && !/^(127\.|::1$)/.test(address));
  if (exposed) {
    const message = `"${spec.name}" has a login without a password, so it cannot be published on ${exposed.address}. Leave the address out, or set a password.`;
    return { key: 'ports', message };
  }
  const login = { host: 'localhost', port: 1, database: spec.database, username: spec.username, password: 'unknown' };
  const ports = Object.fromEntries(spec.ports?.map((port) => [port, port]) ?? []);
  const message = objectionToExports(spec.export, {
    ...login,
    ports,
    ...(spec.tls && { caFile: '' }),
    ...engine.urls(login, spec),
  });
  return message ? { key: 'export', message } : engine.check?.(spec);
}

function portsOf(bindings: Binding[] | undefined): Pick<DatabaseSpec, 'ports' | 'bindings'> {
  const targets = bindings?.filter(({ protocol }) => !protocol).map(({ target }) => target);
  const chosen = bindings?.filter(({ published, address, protocol }) => published ?? address ?? protocol);
  return { ports: targets && [...new Set(targets)], bindings: chosen?.length ? chosen : undefined };
}

/** Checks one database, and fills in its defaults. `nameFor` names one that the list form left unnamed. */
export async function specOf(entry: Entry, nameFor: (engine: string) => string): Promise<DatabaseSpec> {
  const written = entry.keys.get('image');
  if (written && isTestcontainersUrl(written.value)) {
    const expanded = await (await import('./testcontainers.ts')).expandUrl(entry, written);
    return { ...(await specOf(expanded.entry, nameFor)), ...expanded.extras };
  }
  const values = valuesOf(entry);
  const origin = await originOf(values, entry);
  const { image, build } = origin;
  const engine = engineOf(image, values, entry);
  const sources = (key: 'init' | 'migrations' | 'cache-key-files' | 'fixtures'): Promise<Source[]> =>
    resolveSources(key, values[key] ?? [], entry.keys.get(key) ?? entry);

  const spec: DatabaseSpec = {
    name: entry.name ?? nameFor(engine.name),
    engine: engine.name,
    image,
    build,
    platform: platformOf(values.platform ?? process.env.DOCKER_DEFAULT_PLATFORM),
    database: values.database ?? engine.defaults?.database ?? 'test',
    username: values.username ?? engine.defaults?.username ?? 'test',
    password: values.password ?? engine.defaults?.password,
    adminPassword: values['admin-password'],
    credentials: values.credentials?.password ? values.credentials : undefined,
    port: values.port,
    tls: values.tls || undefined,
    extraDatabases: values['extra-databases']?.filter((name) => name !== (values.database ?? 'test')),
    entrypoint: values.entrypoint,
    superuser: values.superuser ?? true,
    schemas: [...new Set(values.schemas)],
    init: await sources('init'),
    migrations: await sources('migrations'),
    layout: values.layout,
    historyTable: values['history-table'],
    placeholders: values.placeholders ?? {},
    migrateCommand: values['migrate-command'],
    cacheKeyFiles: await sources('cache-key-files'),
    fixtures: await sources('fixtures'),
    reading: {
      encoding: values.encoding,
      dateOrder: values['date-order'],
      decimalMark: values['decimal-mark'],
      delimiter: values.delimiter,
      conventions: values.conventions,
    },
    settings: values.settings ?? {},
    env: values.env ?? {},
    command: values.command ?? [],
    ...(await filesFor(engine, values, origin, entry)),
    ...portsOf(values.ports),
    wait: values.wait,
    client: values.client,
    url: values.url,
    jdbcUrl: values['jdbc-url'],
    storage: values.storage ?? engine.defaults?.storage ?? 'memory',
    storageLimit: values['storage-limit'],
    reset: values.reset ?? false,
    copies: values.copies ?? 0,
    export: values.export ?? {},
    directory: (entry.keys.get('migrate-command') ?? entry).directory,
    ...entry.extras,
  };
  const objection = objectionTo(spec, values, engine);
  if (objection) throw new UsageError(objection.message, { place: (entry.keys.get(objection.key) ?? entry).place });
  return spec;
}

/** As Docker takes it: the system may be left out, and the processor has several names. */
function platformOf(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const whole = /^(linux|windows)\//i.test(text) ? text : `linux/${text}`;
  return whole
    .toLowerCase()
    .replace(/x86[_-]64/, 'amd64')
    .replace('aarch64', 'arm64');
}
