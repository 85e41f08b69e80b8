import type { Execution } from '../../base/database.ts';
import { UsageError } from '../../base/errors.ts';
import { shellWith } from '../../base/programs.ts';
import { engineNamed } from '../../engines/index.ts';
import type { Member } from '../record/record.ts';
import script from './client.sh';
import { databaseOf } from './connections.ts';

/** Runs a program of a member's image as its user, or the interactive client if there are no words. Resolves to its status. */
export async function runClient(member: Member, words: string[], how: Execution): Promise<number> {
  const { spec, user, execute } = databaseOf(member);
  if (!execute) {
    const hint = 'Run a client of this machine with the variables of `dbrig env`.';
    throw new UsageError(`${spec.name} runs natively, so it has no image whose programs could run.`, { hint });
  }
  const plan = engineNamed(spec.engine).client?.(words, user);
  if (!plan) {
    if (words.length === 0)
      throw new UsageError(`The ${spec.engine} engine has no interactive client.`, {
        hint: 'Name one: `dbrig exec -- PROGRAM`.',
      });
    return (await execute(words, how)).status;
  }
  const files = Object.entries(plan.home ?? {}).flatMap(([path, text], at) => [
    [`DBRIG_FILE_${at}`, path],
    [`DBRIG_TEXT_${at}`, text],
  ]);
  const program = shellWith(script, { aliases: plan.aliases?.join(' ') ?? '' });
  const env = { ...how.env, ...plan.env, ...Object.fromEntries(files) };
  return (await execute(['sh', '-c', program, 'dbrig', ...plan.words], { ...how, env })).status;
}
