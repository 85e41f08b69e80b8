import { displayPath } from '../../base/errors.ts';
import { count } from '../../base/format.ts';
import { readLimited } from '../../datasets/formats/tree.ts';
import { LIMITS } from '../../datasets/limits.ts';
import type { ReadContext } from '../../datasets/part.ts';
import type { Fixtures } from '../capabilities.ts';
import { planningContext, readTree } from '../document-files.ts';
import { type FileKind, filesOfKind } from '../file-kinds.ts';
import { type Command, parseCommands, runCommands } from './commands.ts';
import { withConnection } from './connect.ts';
import { keyCommands } from './keys.ts';

const FIXTURES: FileKind = {
  ending: /(?<!(^|[/\\])(readme|licen[cs]e))\.(redis|txt|ya?ml|json)(\.gz)?$/i,
  hint: 'Redis fixtures end in .redis or .txt for commands, and in .yml, .yaml or .json for keys and values.',
};

async function readFixture(file: string, context: ReadContext): Promise<Command[]> {
  if (!/\.(redis|txt)(\.gz)?$/i.test(file)) return keyCommands(await readTree(file, context), file);
  return parseCommands(await readLimited(file, context, LIMITS.jsonSize), file);
}

export const fixtures: Fixtures = {
  async planFixtures(spec, reporter) {
    const files = filesOfKind(spec.fixtures, FIXTURES, reporter);
    const scripts = new Map<string, Command[]>();
    for (const file of files) scripts.set(file, await readFixture(file, planningContext(spec.reading, reporter)));
    return {
      files,
      async run(database, task) {
        // Each file has its own connection, so that its SELECT does not reach the next.
        for (const [file, commands] of scripts) {
          await withConnection(database.user, task.signal, (send) => runCommands(send, commands));
          task.reporter.info(`Ran ${count(commands.length, 'command')} from ${displayPath(file)}`);
        }
      },
    };
  },
};
