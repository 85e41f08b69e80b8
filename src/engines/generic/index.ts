import type { DatabaseSpec } from '../../base/spec.ts';
import { fillTemplate, objectionToTemplate } from '../../base/templates.ts';
import type { Engine, Objection } from '../engine.ts';
import { addressOf, encodePart } from '../urls.ts';
import { withAccount } from './account.ts';
import { logPattern } from './log-pattern.ts';

function objectionToWait({ ports = [], wait = {} }: DatabaseSpec): string | undefined {
  const stranger = [...(wait.port ?? []), wait.http?.port].find((port) => port && !ports.includes(port));
  if (stranger) return `"wait" names port ${stranger}, which is not in "ports".`;
  if (wait.times && !wait.log) return '"times" has no effect without "log".';
  try {
    logPattern(wait.log ?? '');
    return undefined;
  } catch {
    return `${wait.log} is not a valid regular expression.`;
  }
}

function check(spec: DatabaseSpec): Objection | undefined {
  if (!spec.ports?.length && !spec.service) {
    return { key: 'engine', message: 'The generic engine needs "ports": those that the container listens on.' };
  }
  const scripts = (['init', 'migrations', 'fixtures'] as const).find((key) => spec[key].length > 0);
  if (scripts && !spec.client) {
    return { key: scripts, message: `"${scripts}" needs "client": a command in the container that reads a script.` };
  }
  const login = { host: '', port: 0, database: '', username: '', password: '' };
  for (const [key, template = ''] of Object.entries({ url: spec.url, 'jdbc-url': spec.jdbcUrl })) {
    const message = objectionToTemplate(`"${key}"`, template, login);
    if (message) return { key, message };
  }
  const message = objectionToWait(spec);
  return message ? { key: 'wait', message } : undefined;
}

export const generic: Engine = {
  name: 'generic',
  title: 'Any container',
  keys: [
    ...['database', 'username', 'wait', 'client', 'url', 'jdbc-url'],
    ...['init', 'migrations', 'migrate-command', 'fixtures', 'encoding'],
  ],
  administrator: '',
  defaults: { storage: 'disk' },
  check,
  urls(login, { url, jdbcUrl }) {
    const { database, username, password } = login;
    const escaped = { database: encodePart(database), username: encodePart(username), password: encodePart(password) };
    return {
      url: url ? fillTemplate(url, { ...login, ...escaped }) : `tcp://${addressOf(login)}`,
      ...(jdbcUrl ? { jdbcUrl: fillTemplate(jdbcUrl, login) } : {}),
    };
  },
  presets: {},
  container({ spec, password }) {
    const fill = spec.service && !password ? String : withAccount({ ...spec, password });
    return {
      ports: spec.ports ?? [],
      env: {},
      userEnv: Object.fromEntries(Object.entries(spec.env).map(([name, value]) => [name, fill(value)])),
      command: spec.command.map(fill),
    };
  },
  administration: async () => (await import('./wait.ts')).administration,
  scripts: async () => (await import('./scripts.ts')).scripts,
  fixtures: async () => (await import('./scripts.ts')).fixtures,
  queries: async () => (await import('./client.ts')).queries,
};
