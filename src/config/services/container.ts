import { type Place, UsageError } from '../../base/errors.ts';
import type { Healthcheck, Service } from '../../base/spec.ts';
import type { ComposeService } from './model.ts';

/** Keys whose value the Engine API takes as it is, with its name for each. */
const CONFIG = {
  user: 'User',
  hostname: 'Hostname',
  domainname: 'Domainname',
  working_dir: 'WorkingDir',
  labels: 'Labels',
  tty: 'Tty',
  stdin_open: 'OpenStdin',
};
const HOST_CONFIG = {
  cap_add: 'CapAdd',
  cap_drop: 'CapDrop',
  privileged: 'Privileged',
  security_opt: 'SecurityOpt',
  sysctls: 'Sysctls',
  group_add: 'GroupAdd',
  dns: 'Dns',
  dns_search: 'DnsSearch',
  init: 'Init',
};
const TRANSLATED =
  /^(image|build|platform|entrypoint|command|environment|ports|volumes|tmpfs|healthcheck|depends_on|container_name|networks|shm_size|ulimits|extra_hosts)$/;
/** They say nothing about a container that runs once, for one job. */
const IDLE = /^(restart|expose|profiles|logging|stop_\w+|develop|annotations|attach|env_file|x-.*)$/;
const LIMITS = /^(mem\w+|cpu\w*|pids_limit|oom_\w+|blkio_config|deploy|read_only|pull_policy|scale)$/;
const BUILD_KEYS = /^(context|dockerfile|target|args|cache_from|cache_to|tags|labels|pull|no_cache|network|x-.*)$/;
const UNIT_MS: Record<string, number> = { ns: 1e-6, us: 1e-3, µs: 1e-3, ms: 1, s: 1e3, m: 6e4, h: 36e5 };

/** Refuses what could change a result and cannot be honoured. Returns the keys that are passed over. */
export function unhonoured(definition: ComposeService, placeOf: (key: string) => Place): string[] {
  const refuse = (key: string, what = key): never => {
    throw new UsageError(`dbrig cannot honour "${what}".`, {
      place: placeOf(key),
      hint: 'Leave it out, or leave the service out with "services".',
    });
  };
  const { deploy, scale, network_mode: mode, ...rest } = definition;
  if (mode && mode !== 'bridge') refuse('network_mode');
  if (((deploy as { replicas?: number } | undefined)?.replicas ?? scale ?? 1) !== 1) refuse('deploy', 'replicas');
  for (const key of Object.keys(definition.build ?? {})) if (!BUILD_KEYS.test(key)) refuse('build', `build.${key}`);
  for (const network of Object.values(definition.networks ?? {})) {
    for (const key of Object.keys(network ?? {})) if (/address|link_local/.test(key)) refuse('networks', key);
  }
  const others = Object.keys(rest).filter(
    (key) => !(key in CONFIG || key in HOST_CONFIG || TRANSLATED.test(key) || IDLE.test(key)),
  );
  for (const key of others) if (!LIMITS.test(key)) refuse(key);
  return deploy ? [...others, 'deploy'] : others;
}

/** Go's durations, such as 1m30s. */
function milliseconds(text: string | undefined): number | undefined {
  const parts = [...(text ?? '').matchAll(/([\d.]+)(ns|us|µs|ms|s|m|h)/g)];
  return (
    Math.ceil(parts.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (UNIT_MS[unit] ?? 0), 0)) || undefined
  );
}

function bytes(size: unknown): number {
  const [, amount, unit = 'b'] = /^([\d.]+) ?([bkmg])?/.exec(String(size).toLowerCase()) ?? [];
  return Math.round(Number(amount) * 1024 ** 'bkmg'.indexOf(unit));
}

function healthcheckOf({ healthcheck }: ComposeService): Healthcheck | undefined {
  if (!healthcheck) return undefined;
  const { test, disable, interval, timeout } = healthcheck;
  return { test: disable ? ['NONE'] : test, interval: milliseconds(interval), timeout: milliseconds(timeout) };
}

/** What a definition asks of its container. */
export function containerOf(
  definition: ComposeService,
): Pick<Service, 'config' | 'hostConfig' | 'healthcheck' | 'containerName'> {
  const renamed = (names: Record<string, string>): object =>
    Object.fromEntries(
      Object.entries(names).flatMap(([key, name]) => (key in definition ? [[name, definition[key]]] : [])),
    );
  const { shm_size: shared, ulimits = {}, extra_hosts: hosts } = definition;
  const limits = Object.entries(ulimits as Record<string, number | { soft: number; hard: number }>).map(
    ([Name, limit]) =>
      typeof limit === 'number' ? { Name, Soft: limit, Hard: limit } : { Name, Soft: limit.soft, Hard: limit.hard },
  );
  return {
    containerName: definition.container_name,
    healthcheck: healthcheckOf(definition),
    config: renamed(CONFIG),
    hostConfig: {
      ...renamed(HOST_CONFIG),
      ...(shared ? { ShmSize: bytes(shared) } : {}),
      ...(limits.length > 0 && { Ulimits: limits }),
      ...(Array.isArray(hosts) && { ExtraHosts: hosts.map((host) => host.replace('=', ':')) }),
    },
  };
}
