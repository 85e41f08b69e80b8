import { resolve } from 'node:path';
import { type ParseArgsConfig, parseArgs } from 'node:util';
import { messageOf, UsageError } from '../../base/errors.ts';
import type { Entry } from '../description.ts';
import { KEYS } from '../schema.ts';
import { parseValue } from '../spec.ts';
import type { Kind } from '../values.ts';
import type { ComposeService, Mount } from './model.ts';

/** Options of `docker create` with one value, and those that repeat, with Compose's key for each. */
const SINGLE: Record<string, string> = {
  name: 'container_name',
  hostname: 'hostname',
  user: 'user',
  workdir: 'working_dir',
  'shm-size': 'shm_size',
  platform: 'platform',
  memory: 'mem_limit',
  'memory-swap': 'memswap_limit',
  cpus: 'cpus',
  restart: 'restart',
  pull: 'pull_policy',
  'log-driver': 'logging',
  network: 'network_mode',
};
const REPEATED: Record<string, string> = {
  tmpfs: 'tmpfs',
  publish: 'ports',
  expose: 'expose',
  'cap-add': 'cap_add',
  'cap-drop': 'cap_drop',
  'security-opt': 'security_opt',
  'add-host': 'extra_hosts',
};
const SWITCHES = ['init', 'privileged', 'tty', 'interactive', 'rm', 'no-healthcheck'];
const OTHERS = ['env', 'label', 'sysctl', 'ulimit', 'volume', 'mount', 'network-alias', 'entrypoint'];
const HEALTH = ['cmd', 'interval', 'timeout', 'retries', 'start-period', 'start-interval'].map(
  (name) => `health-${name}`,
);
const SHORT: Record<string, string> = {
  env: 'e',
  publish: 'p',
  volume: 'v',
  user: 'u',
  hostname: 'h',
  workdir: 'w',
  memory: 'm',
  label: 'l',
  tty: 't',
  interactive: 'i',
};

const OPTIONS: ParseArgsConfig['options'] = Object.fromEntries(
  [...Object.keys({ ...SINGLE, ...REPEATED }), ...OTHERS, ...HEALTH, ...SWITCHES].map((name) => [
    name,
    {
      type: SWITCHES.includes(name) ? 'boolean' : 'string',
      multiple: true,
      ...(SHORT[name] && { short: SHORT[name] }),
    },
  ]),
);

const pairsOf = (texts: string[] = []): Record<string, string> =>
  Object.fromEntries(
    texts.map((text) => text.split(/=(.*)/s)).map(([name = '', value]) => [name, value ?? process.env[name] ?? '']),
  );

function volumeOf(text: string, directory: string): Mount {
  const [source = '', target, mode = ''] = text.split(':');
  if (target === undefined) return { type: 'volume', target: source };
  if (!/^[./]/.test(source)) return { type: 'volume', source, target };
  return { type: 'bind', source: resolve(directory, source), target, read_only: mode.split(',').includes('ro') };
}

function mountOf(text: string, directory: string): Mount {
  const fields = pairsOf(text.split(','));
  const { type = 'volume', src, source = src, dst, destination = dst, target = destination ?? '' } = fields;
  const path = type === 'bind' ? resolve(directory, source ?? '') : source;
  return { type, source: path, target, read_only: 'readonly' in fields || 'ro' in fields };
}

/** Double quotes group as for the runner, and single ones around a whole value as for act. */
function wordsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.map(String);
  const words = String(value ?? '').match(/(?:\\"|"(?:\\"|[^"])*"|(?<=^|[\s=])'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/^((?:-[\w-]+=)?)'([^']*)'$|\\(")|"/g, '$1$2$3'));
}

/** What the keys `options` and `volumes` of a `services:` block say, laid over a definition. */
export function withBlockKeys(definition: ComposeService, { keys }: Entry): ComposeService {
  const [options, volumes] = [keys.get('options'), keys.get('volumes')];
  let given: Record<string, string[] | undefined>;
  try {
    given = parseArgs({ args: wordsOf(options?.value), options: OPTIONS }).values as typeof given;
  } catch (cause) {
    throw new UsageError(`"options" cannot be honoured. ${messageOf(cause).split('. ')[0]}.`, {
      place: options?.place,
    });
  }
  const last = (name: string): string | undefined => given[name]?.at(-1);
  const listed = volumes?.value ? parseValue('volumes', KEYS.volumes as Kind<string[]>, volumes) : [];
  const directory = (volumes ?? options)?.directory ?? '';
  const [test, entrypoint] = [last('health-cmd'), last('entrypoint')];
  const limits = Object.entries(pairsOf(given.ulimit)).map(([name, text]) => {
    const [soft, hard = soft] = text.split(':').map(Number);
    return [name, { soft, hard }];
  });
  const added = {
    ...Object.fromEntries(Object.entries(SINGLE).map(([option, key]) => [key, last(option)])),
    ...Object.fromEntries(Object.entries(REPEATED).map(([option, key]) => [key, given[option]])),
    ...Object.fromEntries(['init', 'privileged', 'tty'].map((name) => [name, last(name)])),
    stdin_open: last('interactive'),
    entrypoint: entrypoint === undefined ? undefined : [entrypoint],
    environment: given.env && { ...definition.environment, ...pairsOf(given.env) },
    labels: given.label && pairsOf(given.label),
    sysctls: given.sysctl && pairsOf(given.sysctl),
    ulimits: given.ulimit && Object.fromEntries(limits),
    networks: given['network-alias'] && { default: { aliases: given['network-alias'] } },
    healthcheck: given['no-healthcheck']
      ? { disable: true }
      : HEALTH.some(last)
        ? { test: test && ['CMD-SHELL', test], interval: last('health-interval'), timeout: last('health-timeout') }
        : undefined,
    volumes: [
      ...(definition.volumes ?? []),
      ...[...listed, ...(given.volume ?? [])].map((text) => volumeOf(text, directory)),
      ...(given.mount ?? []).map((text) => mountOf(text, directory)),
    ],
  };
  return { ...definition, ...Object.fromEntries(Object.entries(added).filter(([, value]) => value !== undefined)) };
}
