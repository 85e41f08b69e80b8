import { once } from 'node:events';
import { get } from 'node:http';
import { stripVTControlCharacters } from 'node:util';
import type { Database } from '../../base/database.ts';
import { messageOf } from '../../base/errors.ts';
import type { Wait } from '../../base/spec.ts';
import type { Administration } from '../capabilities.ts';
import { endingOf, runInside } from './client.ts';
import { healthChecksOf } from './health.ts';
import { logPattern } from './log-pattern.ts';
import { checkPort } from './port.ts';

type Check = (signal: AbortSignal) => Promise<void>;

// A server that is starting may accept a request and never answer it.
const ANSWER_MS = 10_000;

async function checkLog({ access }: Database, text: string, times: number): Promise<void> {
  const seen = stripVTControlCharacters((await access?.log()) ?? '').match(logPattern(text))?.length ?? 0;
  if (seen < times) throw new Error(`the log ${seen ? `has only ${seen} of ${times} times` : 'lacks'} "${text}"`);
}

async function checkHttp({ access, spec, user }: Database, http: Wait['http'], signal: AbortSignal): Promise<void> {
  const { path = '/', port = spec.ports?.[0] ?? 0, status } = http ?? {};
  const request = get({ host: user.host, port: access?.ports[port], path, agent: false, signal, timeout: ANSWER_MS });
  request.on('timeout', () => request.destroy(new Error('no answer'))).on('error', () => {});
  try {
    const [{ statusCode }] = await once(request, 'response');
    if (status ? statusCode !== status : statusCode >= 400) throw new Error(`status ${statusCode}`);
  } catch (cause) {
    throw new Error(`GET ${path} on port ${port}: ${messageOf(cause)}`, { cause });
  } finally {
    request.destroy();
  }
}

async function checkCommand(database: Database, command: string[], signal: AbortSignal): Promise<void> {
  const outcome = await runInside(database, command, { signal });
  if (outcome.status !== 0) throw new Error(`${command[0]} ${endingOf(outcome, database)}`);
}

/** The command is last: it costs the most, and some tools harm a server that has not come up. */
function checksOf(database: Database): Check[] {
  if (database.spec.service && !database.spec.wait) return healthChecksOf(database);
  const { ports = [], wait = {} } = database.spec;
  const { log, times = 1, http, command } = wait;
  const open = wait.port ?? (log || http || command ? [] : ports.slice(0, 1));
  const checks: (Check | undefined | '')[] = [
    log && (() => checkLog(database, log, times)),
    ...open.map((port) => (signal: AbortSignal) => checkPort(database, port, signal)),
    http && ((signal) => checkHttp(database, http, signal)),
    command && ((signal) => checkCommand(database, command, signal)),
  ];
  return checks.filter((check) => typeof check === 'function');
}

const pending = new WeakMap<Database, Check[]>();

export const administration: Administration = {
  firstLogin: ({ user }) => user,

  /** A condition that has held once is not checked again. */
  async probe(_login, signal, database) {
    const checks = pending.get(database) ?? checksOf(database);
    pending.set(database, checks);
    for (; checks[0]; checks.shift()) await checks[0](signal);
  },
};
