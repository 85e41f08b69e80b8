import { posix } from 'node:path';
import { getExecOutput } from '@actions/exec';
import { type Place, UsageError } from '../../base/errors.ts';
import type { Entry, Written } from '../description.ts';
import { readTree } from '../document.ts';
import { oneSource } from '../sources.ts';
import { RESERVED } from '../together.ts';
import { seeds } from './engine.ts';
import type { ComposeService, Declared, Mount } from './model.ts';

interface Port {
  target: number;
  published?: string;
  host_ip?: string;
  protocol?: string;
}

type Contents = Record<string, { file?: string; content?: string; environment?: string }>;
type Grant = { source: string; target?: string };

interface Answered extends Omit<ComposeService, 'ports'> {
  ports?: Port[];
  links?: string[];
  configs?: Grant[];
  secrets?: Grant[];
}

interface Project {
  services?: Record<string, Answered>;
  configs?: Contents;
  secrets?: Contents;
}

const PROGRAMS = [['docker', 'compose'], ['docker-compose']];

/** Compose itself reads the files, so that interpolation, overrides, `extends` and profiles are its own. */
async function ask(files: string[], names: string[], { directory, place }: Written): Promise<Project> {
  const request = [...files.flatMap((file) => ['--file', file]), 'config', '--format', 'json', '--', ...names];
  const options = { cwd: directory, silent: true, ignoreReturnCode: true };
  for (const [program = '', ...first] of PROGRAMS) {
    const run = (words: string[]): ReturnType<typeof getExecOutput> =>
      getExecOutput(program, [...first, ...words], options);
    const answer = await run(request).catch(() => undefined);
    // It escapes each dollar sign, so that its answer could be read as a Compose file again.
    if (answer?.exitCode === 0) return JSON.parse(answer.stdout.replaceAll('$$', () => '$'));
    if (!answer || !/Compose version (?!1\.)/.test((await run(['version'])).stdout)) continue;
    const line = Number(/\bline (\d+)/.exec(answer.stderr)?.[1]) || undefined;
    const where = files.length === 1 ? { file: files[0] ?? '', line } : place;
    throw new UsageError(`Compose refuses this: ${answer.stderr.trim()}`, { place: where });
  }
  const hint = 'Install version 2 or later, as "docker compose" or "docker-compose".';
  throw new UsageError('"compose" needs Docker Compose, which was not found.', { place, hint });
}

/** A service's name as that of a database, which becomes part of variables. */
function nameOf(service: string): string {
  const name = service.replace(/[^\w-]/g, '-').replace(/^(?=[^A-Za-z])/, 'service-');
  return RESERVED.test(name) ? `${name}-service` : name;
}

function shortForm({ target, published = '', host_ip: address, protocol = 'tcp' }: Port): string {
  return `${address ? `${address.includes(':') ? `[${address}]` : address}:` : ''}${published}:${target}/${protocol}`;
}

function declare(service: string, project: Project, placeOf: Declared['placeOf']): Declared {
  const all = Object.values(project.services ?? {});
  const { ports, links, configs, secrets, ...rest } = project.services?.[service] ?? {};
  const definition: ComposeService = { ...rest, ports: ports?.map(shortForm) };
  const volumes: Mount[] = [...(definition.volumes ?? [])];
  for (const { type, source } of volumes) {
    const users = all.filter((other) =>
      (other.volumes as Mount[] | undefined)?.some((mount) => mount.source === source),
    );
    if (type !== 'volume' || !source || users.length < 2) continue;
    const hint = 'Each service gets empty storage of its own. Choose one of them with "services".';
    throw new UsageError(`Several services share the volume "${source}".`, { place: placeOf('volumes'), hint });
  }
  const texts: Record<string, string> = {};
  for (const [kind, grants, folder] of [
    ['configs', configs, '/'],
    ['secrets', secrets, '/run/secrets'],
  ] as const) {
    for (const { source, target = source } of grants ?? []) {
      const { file, environment = '', content = process.env[environment] } = project[kind]?.[source] ?? {};
      const path = posix.resolve(folder, target);
      if (file) volumes.push({ type: 'bind', source: file, target: path, read_only: true });
      else if (content !== undefined) texts[path] = content;
      else throw new UsageError(`"${source}" has no file, content or variable that is set.`, { place: placeOf(kind) });
    }
  }
  const after = Object.entries(definition.depends_on ?? {}).filter(([other]) => project.services?.[other]);
  const linked = all.flatMap(({ links = [] }) => links.map((link) => link.split(':')));
  return {
    definition: {
      ...definition,
      volumes,
      depends_on: Object.fromEntries(after.map(([other, how]) => [nameOf(other), how])),
    },
    placeOf,
    aliases: [service, ...linked.flatMap(([other, alias]) => (other === service && alias ? [alias] : []))],
    oneShot:
      (after.length > 0 && seeds(definition)) ||
      all.some(
        (other) => (other as ComposeService).depends_on?.[service]?.condition === 'service_completed_successfully',
      ),
    texts,
  };
}

/** The services that `names` stand for, or all that no profile hides. They keep the order of `names`, then of the files. */
export async function composeEntries(written: Written & { value: string[] }, names: string[]): Promise<Entry[]> {
  const files = written.value.map((path) => oneSource('compose', path, written).path);
  // The files are read here only for their order and lines.
  const reading = Promise.all(files.map((file) => readTree(file).catch(() => undefined)));
  const project = await ask(files, names, written);
  const trees = (await reading).map((tree) => ({
    tree,
    services: (tree?.value as Project | undefined)?.services ?? {},
  }));
  const found = Object.keys(project.services ?? {});
  const order = new Set([...names, ...trees.flatMap(({ services }) => Object.keys(services)), ...found]);
  return [...order]
    .filter((service) => found.includes(service))
    .map((service) => {
      const placeOf = (key: string): Place => {
        const holder =
          trees.findLast(({ services }) => services[service]?.[key]) ?? trees.find(({ services }) => services[service]);
        return holder?.tree?.placeOf(['services', service, key]) ?? { file: files[0] ?? '' };
      };
      const declared = declare(service, project, placeOf);
      return {
        name: nameOf(service),
        place: placeOf(''),
        directory: written.directory,
        keys: new Map(),
        service: declared,
      };
    });
}
