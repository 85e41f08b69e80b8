import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Place } from '../../base/errors.ts';
import type { Warning } from '../../base/settings.ts';
import type { Service } from '../../base/spec.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Stated } from '../../engines/service.ts';
import { originOf } from '../container.ts';
import type { Entry, Written } from '../description.ts';
import { KEYS } from '../schema.ts';
import { parseValue } from '../spec.ts';
import type { Kind } from '../values.ts';
import { withBlockKeys } from './block.ts';
import { containerOf, unhonoured } from './container.ts';
import { engineOfService } from './engine.ts';
import type { ComposeService } from './model.ts';
import { mountsOf } from './mounts.ts';

const setOnly = (values: Record<string, string | null> = {}): Record<string, string> =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null)) as Record<string, string>;

/** The service with the entry's own keys laid over it. */
function definitionOf(entry: Entry): ComposeService {
  function own<T>(key: keyof typeof KEYS, kind: Kind<T>): T | undefined {
    const written = entry.keys.get(key);
    return written?.value ? parseValue(key, kind, written) : undefined;
  }
  const definition = withBlockKeys(entry.service?.definition ?? {}, entry);
  const [image, ports] = [own('image', KEYS.image), entry.keys.get('ports')?.value];
  return {
    ...definition,
    ...(image && { image, build: undefined }),
    environment: { ...definition.environment, ...own('env', KEYS.env) },
    entrypoint: own('entrypoint', KEYS.entrypoint) ?? definition.entrypoint,
    command: own('command', KEYS.command) ?? definition.command,
    ports: ports ? [ports as string].flat().concat(entry.service ? [] : (definition.ports ?? [])) : definition.ports,
  };
}

function statedBy(
  definition: ComposeService,
  files: Record<string, string>,
  texts: Record<string, string>,
  dockerfile = '',
): Stated {
  const lines =
    dockerfile
      .replaceAll('\\\n', ' ')
      .match(/^ENV .*/gim)
      ?.join('\n') ?? '';
  const built = [...lines.matchAll(/ (\w+)(?:=|(?<=ENV \w+) +)(["']?)([^\s$]*?)\2(?=\s|$)/gi)].map(
    ([, name, , value]) => [name, value],
  );
  const env: Record<string, string> = { ...Object.fromEntries(built), ...setOnly(definition.environment) };
  function file(path: string): string | undefined {
    const target = Object.keys(files).findLast((target) => `${path}/`.startsWith(`${target}/`));
    const source = target && join(files[target] ?? '', path.slice(target.length));
    return texts[path] ?? (source && existsSync(source) ? readFileSync(source, 'utf8') : undefined);
  }
  const variable = (name: string): string | undefined =>
    env[name] ?? file(env[`${name}_FILE`] ?? '')?.replace(/\n+$/, '');
  return { variable, file, command: definition.command ?? [] };
}

/** Turns a service into the keys of a database, and what no key can say. */
export async function translate(entry: Entry, warnings: Warning[]): Promise<Entry> {
  const { name, directory } = entry;
  const { aliases = [], oneShot = false, texts = {} } = entry.service ?? {};
  const placeOf = (key: string): Place =>
    entry.keys.get(key)?.place ?? entry.service?.placeOf(key) ?? (entry.keys.get('options') ?? entry).place;
  const warn =
    (key: string) =>
    (message: string): void =>
      void warnings.push({ message: `${name}: ${message}`, place: placeOf(key) });
  const definition = definitionOf(entry);
  for (const key of unhonoured(definition, placeOf)) warn(key)(`"${key}" is passed over.`);

  const keys = new Map<string, Written>(entry.keys);
  const set = (key: string, value: unknown, from = key): void => {
    if (value !== undefined && value !== null) keys.set(key, { value, place: placeOf(from), directory });
  };
  const { context, dockerfile, target, args } = definition.build ?? {};
  if (context && !keys.has('build')) set('build', { context, dockerfile, target, args: setOnly(args) });
  if (!keys.has('build')) set('image', definition.image);
  const build = keys.get('build');
  const origin = build && (await originOf({ build: parseValue('build', KEYS.build, build) }, { ...entry, keys }));
  const guess = engineOfService([origin?.image ?? '', definition.image ?? ''], definition, Object.keys(texts));
  const chosen = keys.get('engine');
  const engine = chosen?.value ? parseValue('engine', KEYS.engine, chosen) : oneShot ? 'generic' : guess.engine;
  if (guess.why && !chosen && !oneShot)
    warn('image')(`It runs as a generic container, without migrations, reset or cache: ${guess.why}.`);

  const rules = engineNamed(engine).service;
  const { files, tmpfs, ...folders } = mountsOf(definition, {
    data: rules?.data,
    oneShot,
    place: placeOf('volumes'),
    warn: warn('volumes'),
  });
  const account = rules?.account(statedBy(definition, files, texts, origin?.build?.text));
  const env = Object.entries(setOnly(definition.environment)).filter(([variable]) => !account?.own.test(variable));
  for (const [key, value] of Object.entries(account?.keys ?? { password: '' }))
    if (!keys.has(key)) set(key, value, 'environment');
  const copied = keys.get('files');
  const ownFiles = copied ? Object.entries(parseValue('files', KEYS.files, copied)) : [];
  set('files', { ...files, ...Object.fromEntries(ownFiles) }, 'volumes');
  set('engine', engine);
  set('env', { ...Object.fromEntries(env), ...account?.env }, 'environment');
  set('command', account?.command ?? definition.command);
  set('entrypoint', definition.entrypoint);
  set('ports', definition.ports);
  if (!keys.has('platform')) set('platform', definition.platform);
  for (const key of ['options', 'volumes']) keys.delete(key);

  const conditions = Object.entries(definition.depends_on ?? {});
  const named = Object.values(definition.networks ?? {}).flatMap((network) => network?.aliases ?? []);
  const service: Service = {
    ...containerOf(definition),
    ...folders,
    bootPassword: account?.bootPassword,
    aliases: [...aliases, ...named, ...(definition.hostname ? [definition.hostname] : [])],
    after: Object.fromEntries(
      conditions.map(([other, { condition }]) => [other, condition === 'service_started' ? 'started' : 'ready']),
    ),
    oneShot,
    texts,
  };
  return { ...entry, keys, extras: { service, tmpfs } };
}
