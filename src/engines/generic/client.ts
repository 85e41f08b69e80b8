import type { Database, Execution, Login, Outcome } from '../../base/database.ts';
import { Failure, type Place, UsageError } from '../../base/errors.ts';
import type { Queries } from '../capabilities.ts';
import { withAccount } from './account.ts';

const QUOTED_LINES = 20;
// A stack trace would push the cause out of the quoted lines.
const NOISE = /^\s*$|^\s+(at |\.\.\. \d+ more)/;

export const withoutPassword = (text: string, { password }: Login): string =>
  password ? text.replaceAll(password, '***') : text;

/** Runs one of the user's commands in the container. */
export async function runInside({ execute, user }: Database, command: string[], how: Execution): Promise<Outcome> {
  if (!execute) throw new Failure('This server has no container to run a command in.');
  return execute(command.map(withAccount(user)), how);
}

/** How a command ended, and the last that it printed. */
export function endingOf({ status, stdout, stderr }: Outcome, { user }: Database): string {
  const lines = [stdout, stderr].flatMap((text) =>
    text
      .split(/\r?\n/)
      .filter((line) => !NOISE.test(line))
      .slice(-QUOTED_LINES),
  );
  const quoted = lines.map((line) => `\n  ${withoutPassword(line, user)}`).join('');
  return `exited with code ${status}${quoted ? `:${quoted}` : '.'}`;
}

/** Gives a script to `client`, and resolves to what that printed. */
export async function runClient(database: Database, how: Execution, place?: Place): Promise<Outcome> {
  const { client, name } = database.spec;
  if (!client) throw new UsageError(`${name} has no "client" to give this to.`);
  const outcome = await runInside(database, client, how).catch((cause) => {
    throw how.signal.aborted
      ? new Failure('The client was still running.', { place, cause: how.signal.reason })
      : cause;
  });
  if (outcome.status !== 0) throw new Failure(`The client of ${name} ${endingOf(outcome, database)}`, { place });
  return outcome;
}

export const queries: Queries = {
  async query(database, text, { signal, reporter }) {
    const { stdout, stderr } = await runClient(database, { input: [text, '\n'], signal, wholeOutput: true });
    if (stderr.trim()) reporter.info(stderr.trimEnd());
    const lines = stdout.trim() ? stdout.trimEnd().split(/\r?\n/) : [];
    return [{ columns: lines.length > 0 ? ['output'] : [], rows: lines.map((line) => [line]), text: stdout }];
  },
};
