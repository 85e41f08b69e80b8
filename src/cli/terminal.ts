import { inspect } from 'node:util';
import { describeError, formatPlace } from '../base/errors.ts';
import type { Reporter } from '../base/task.ts';
import type { Journal } from '../rig/host.ts';

const DEBUG = Boolean(process.env.DBRIG_DEBUG) || process.env.RUNNER_DEBUG === '1';
const secrets = new Set<string>();

/** Every line has a prefix, and the runner's older form of a command is broken up, so that no text is taken for one. */
function write(prefix: string, message: string): void {
  const text = [...secrets].reduce((rest, secret) => rest.replaceAll(secret, '***'), message).replaceAll('##[', '## [');
  process.stderr.write(
    `${text
      .split(/\r\n?|\n/)
      .map((line) => `${prefix}: ${line}`)
      .join('\n')}\n`,
  );
}

function reporterFor(prefix: string): Reporter {
  return {
    info: (message) => write(prefix, message),
    warn: (message, place) => write(prefix, `warning: ${place ? `${formatPlace(place)}: ` : ''}${message}`),
    debug(message): void {
      if (DEBUG) write(prefix, `debug: ${message}`);
    },
  };
}

/** Progress, on stderr. */
export const terminal: Journal = {
  ...reporterFor('dbrig'),
  open: (database) => ({ ...reporterFor(database), close(): void {} }),
  mask: (secret) => void secrets.add(secret),
};

export function reportFailure(error: unknown): void {
  write('dbrig', `error: ${describeError(error)}`);
  terminal.debug(inspect(error));
}

/** A result for people. In a workflow, no line of it is taken for a command. */
export function printText(text: string): void {
  print(process.env.GITHUB_ACTIONS ? text.replace(/^(\s*):(?=:)/gm, '$1: ').replaceAll('##[', '## [') : text);
}

/** A result, on stdout. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}
